"""Fields, curves, points and isogenies, operation by operation beside Sage's."""

import copy
import dataclasses
import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
from passagemath_schemes import GF, EllipticCurve

import modpoly
from modpoly import Field
from modpoly.flint import from_flint, to_flint
from modpoly.sage import endomorphism_order, from_sage, is_supersingular, to_sage

SIZES = [2, 3, 2**7, 3**5, 5, 1009, 431**2, 7**3, 2**61 - 1, (2**31 - 1) ** 2]
every_field = pytest.mark.parametrize("K", [Field(size) for size in SIZES], ids=SIZES)


def curves(K, count=3):
    found = []
    for seed in range(0, 500, 5):
        try:
            found.append(K.curve([K.random_element(seed + k) for k in range(5)]))
        except ValueError:
            continue
        if len(found) == count:
            return found


@every_field
def test_elements(K):
    F = to_sage(K)
    assert from_sage(F) == K == eval(repr(K))
    for seed in range(8):
        x, y = K.random_element(seed), K.random_element(seed + 100)
        a, b = to_sage(x), to_sage(y)
        ours = [x + y, x - y, x * y, -x, 3 - x, x * 7, x**12, x.frobenius()]
        assert list(map(to_sage, ours)) == [
            *(a + b, a - b, a * b, -a, 3 - a, a * 7, a**12),
            a**K.characteristic,
        ]
        assert (x.is_square(), x.trace(), x.norm()) == (a.is_square(), a.trace(), a.norm())
        assert (x * x).sqrt() in (x, -x)
        assert from_sage(a) == K(a) == K(repr(x)) == K.from_bytes(bytes(x)) == x
        assert from_flint(to_flint(x) * to_flint(y), K) == x * y
        if y:
            assert (to_sage(x / y), to_sage(y**-2)) == (a / b, b**-2)
            assert y.multiplicative_order() == b.multiplicative_order()


def test_fields_never_mix():
    K, L = Field(431, "i^2+1"), Field(431**3)
    for call in [lambda: K.gen() + L.gen(), lambda: K(1) * Field(433)(1)]:
        with pytest.raises(TypeError, match="different fields"):
            call()
    for call in [lambda: K(L.gen()), lambda: K(GF(7)(1)), lambda: K.curve([L.gen(), 1])]:
        with pytest.raises(ValueError):
            call()
    with pytest.raises(ValueError, match="another curve"):
        K.curve([1, 0])(0, 0) + K.curve([2, 0])(0, 0)
    with pytest.raises(ValueError, match="another field"):
        from_flint(to_flint(Field(431, "i^2-7")).gen(), K)
    with pytest.raises(ZeroDivisionError):
        1 / K(0)
    assert K(1) != L(1) and K(Field(431)(5)) == 5


@every_field
def test_points(K):
    for E in curves(K):
        S, P, Q = to_sage(K.curve(E.coefficients)), E.random_point(1), E.random_point(2)
        assert (E.order, to_sage(E.j), E.trace) == (
            S.order(),
            S.j_invariant(),
            S.trace_of_frobenius(),
        )
        A, B = to_sage(P), to_sage(Q)
        assert list(map(to_sage, [P + Q, P - Q, -P, -77 * P])) == [A + B, A - B, -A, -77 * A]
        assert from_sage(A) == P and P.order() == A.order()
        orders = [n for n in E.structure() if n > 1]
        assert orders == sorted(S.abelian_group().invariants(), reverse=True)
        assert [G.order() for G in E.generators()] == orders
        assert E.quadratic_twist().trace == -E.trace
        assert E.is_supersingular() == is_supersingular(S) == S.is_supersingular()
        assert len(E.twists()) == len(S.twists())
        if K.order < 2**32:
            assert (1234 * P).log(P) == 1234 % P.order()


def test_pairings():
    E = Field(431, "i^2+1").curve([1, 0])
    for n in [2, 16, 27, 432]:
        P, Q = E.torsion_basis(n)
        A, B = to_sage(P), to_sage(Q)
        assert P.weil_pairing(Q, n).multiplicative_order() == n
        assert to_sage(P.weil_pairing(Q, n)) == A.weil_pairing(B, n)
        assert to_sage(P.tate_pairing(Q, n)) == A.tate_pairing(B, n, 1, 431**2)


@every_field
def test_isogenies(K):
    for E in curves(K):
        P = E.random_point(1)
        maps = [phi for degree in (2, 3, 5, 6) for phi in E.isogenies(degree)]
        for phi in maps + [E.isogeny(E.order // 4 * P, 4) for _ in range(E.order % 4 == 0)]:
            theirs = to_sage(phi)
            assert to_sage(phi(P)) == theirs(to_sage(P)) and theirs.degree() == phi.degree
            assert from_sage(theirs) == phi == pickle.loads(pickle.dumps(phi))
            assert phi.dual()(phi(P)) == phi.degree * P
            assert phi.dual() * phi == E.multiplication(phi.degree)
            assert pickle.loads(pickle.dumps(phi.dual())) == phi.dual()
            assert E.isogeny(phi.kernel_polynomial).j == phi.j == phi.target.j


def test_sages_sign_is_kept():
    S = EllipticCurve(GF(1009), [-1, 0])
    phi, P = S.isogeny(S(0, 0)), S.lift_x(4)
    for theirs in [phi, -phi, phi.dual() * phi]:
        assert from_sage(theirs)(from_sage(P)) == from_sage(theirs(P))


def test_a_chain_of_256_steps():
    p = next(p for f in range(1, 999) if pow(3, (p := f * 2**256 - 1) - 1, p) == 1)
    E = Field(p, "i^2+1").curve([1, 0], order=(p + 1) ** 2)
    P, Q = E.torsion_basis(2**256)
    phi = E.isogeny(P + 5 * Q)
    assert phi.degree == 2**256 and [step.degree for step in phi.factors()] == [2] * 256
    assert not phi(P + 5 * Q) and phi(Q).order() == 2**256
    assert phi.dual()(phi(E(0, 0) + Q)) == E.infinity()
    assert pickle.loads(pickle.dumps(phi))(Q) == phi(Q)
    with pytest.raises(modpoly.LimitError):
        _ = phi.kernel_polynomial


def test_the_released_functions_take_the_objects():
    K = Field(431, "i^2+1")
    x, plain = K("67*i+304"), ((304, 67), 431, "i^2+1")
    for call in [modpoly.evaluate, modpoly.roots]:
        for level in [3, 37]:
            assert call(level, x) == call(level, plain[0], K) == list(map(K, call(level, *plain)))
    assert modpoly.prepare(3, K).roots(x) == modpoly.roots(3, x)
    assert modpoly.derivatives(2, x)[0] == modpoly.evaluate(2, x)
    assert modpoly.count([x, 1]) == modpoly.count(K.curve([x, 1])) == modpoly.count([x, 1], K)
    assert modpoly.isogenies(2, [1, 0], K) == modpoly.isogenies(2, [1, 0], 431, "i^2+1")
    assert modpoly.hilbert(-23, K) == modpoly.hilbert(-23, 431)
    assert modpoly.compute(3, K) == modpoly.compute(3, 431)
    assert modpoly.cm(-23, Field(59)) == modpoly.cm(None, 59, 48) == Field(59).curve([56, 6])
    assert modpoly.count_each([[x, 1], K.curve([1, 0])]) == [modpoly.count([x, 1]), 432**2]


def test_the_released_records_are_still_dataclasses():
    found = modpoly.cm(-23, 59)
    record = {"modulus": 59, "curve": (56, 6), "order": 48, "discriminant": -23}
    assert dataclasses.asdict(found) == record and 48 * found.random_point() == found.infinity()
    wrong = dataclasses.replace(found, order=50)
    assert modpoly.count(wrong) == 48
    with pytest.raises(ValueError, match="order"):
        wrong.structure()
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.order = 1
    phi = modpoly.isogenies(2, found)[0]
    bare = modpoly.Isogeny(**dataclasses.asdict(phi))
    assert bare == phi == found.isogeny(bare.kernel_polynomial) and hash(bare) == hash(phi)
    with pytest.raises(ValueError, match="kernel_polynomial"):
        bare(found.infinity())


def test_models():
    K = Field(1009)
    for model in [K.montgomery(5, 11), K.edwards(2, 11), K.curve([-1, 0]).edwards()]:
        for M in [model, model.montgomery(), model.edwards(), copy.deepcopy(model)]:
            P, (a, b) = M.curve.random_point(3), M.coefficients
            x, y = M.coordinates(P)
            if M.kind == "edwards":
                assert a * x**2 + y**2 == 1 + b * x**2 * y**2
            else:
                assert b * y**2 == x**3 + a * x**2 + x
            assert M(x, y) == P and modpoly.count(M) % 4 == 0
    with pytest.raises(ValueError, match="order 2"):
        modpoly.search(1009, 1).montgomery()


def test_searches_and_counts_in_shares():
    options = {"montgomery": True, "start": 6, "step": 4, "cofactor": 4}
    for index in range(2):
        modpoly.shard_search(2**61 - 1, index=index, count=2, workdir="search", **options)
        modpoly.shard_count([12, 34], 2**127 - 1, index=index, count=2, workdir="count")
    found = modpoly.search(2**61 - 1, workdir="search", **options)
    assert found == modpoly.search(2**61 - 1, **options) and found.model.kind == "montgomery"
    assert found.order == to_sage(found.field.curve(found.curve)).order()
    assert modpoly.count([12, 34], 2**127 - 1, workdir="count") == modpoly.count(
        [12, 34], 2**127 - 1
    )


@pytest.mark.parametrize("size", [1009, 2**9, 11**3, 10**6 + 3])
def test_rings_and_paths(size):
    for E in curves(Field(size), 5):
        S = to_sage(E.field.curve(E.coefficients))
        if E.is_supersingular():
            continue
        assert endomorphism_order(to_sage(E)) == S.endomorphism_order()
        assert modpoly.describe(E)["discriminant"] == S.endomorphism_order().discriminant()
        last = modpoly.isogenous(E.coefficients)[-1]
        assert E.isogeny_to(last).target.j == last


def test_the_sparse_brandt_matrix():
    from scipy.io import mmread

    graph = modpoly.graph(3, 1009)
    graph.save("graph.mtx")
    for matrix in [graph.to_scipy(), mmread("graph.mtx")]:
        assert matrix.toarray().tolist() == graph.brandt_matrix()
    assert [list(row) for row in to_sage(graph)] == graph.brandt_matrix()


def image(pair):
    phi, point = pair
    return phi.dual()(phi(point))


def test_threads_and_fork():
    E = Field(2**127 - 1, "i^2+1").curve([1, 0])
    pairs = [(phi, E.random_point(seed)) for phi in E.isogenies(2) for seed in range(4)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(image, pairs)) == [2 * P for _, P in pairs]
    with multiprocessing.get_context("fork").Pool(2) as processes:
        assert processes.map(image, pairs) == [2 * P for _, P in pairs]
