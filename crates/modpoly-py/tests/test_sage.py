"""The drop-ins against Sage itself, and the conversions against python-flint."""

from fractions import Fraction

import flint
import pytest
from passagemath_schemes import GF, QQ, ZZ, EllipticCurve, Zmod, parallel, set_random_seed
from sage.schemes.elliptic_curves import cm, mod_poly

import modpoly
from modpoly import sage
from modpoly.flint import bivariate, univariate

FIELDS = [
    GF(2),
    GF(1009),
    GF(2**127 - 1),
    GF(2**5, "a"),
    GF(2**41, "a"),
    GF(3**4, "a"),
    GF((2**61 - 1, 2), "i", modulus=[1, 0, 1]),
    GF((101, 5), "a"),
]


def same(ours, theirs):
    return ours == theirs and ours.parent() is theirs.parent()


def described(isogenies):
    return [(phi.kernel_polynomial(), phi.codomain(), phi.scaling_factor()) for phi in isogenies]


def random_curve(field):
    while True:
        try:
            return EllipticCurve(field, [field.random_element() for _ in range(5)])
        except ArithmeticError:
            pass


@pytest.mark.parametrize("level", [2, 3, 13])
def test_modular_polynomials_in_every_kind_of_ring(level):
    set_random_seed(level)
    assert same(
        sage.classical_modular_polynomial(level), mod_poly.classical_modular_polynomial(level)
    )
    t, s = QQ["t"].gen(), GF(7)["s"].gen()
    others = [
        ZZ(-3375),
        QQ(5),
        QQ((-4096, 11)),
        Zmod(1000)(7),
        t**2 + 1,
        1 / t,
        s,
        ZZ["u,v"].gen(1),
    ]
    for j in others + [field.random_element() for field in FIELDS] + [FIELDS[-1](0)]:
        theirs = mod_poly.classical_modular_polynomial(level, j)
        assert same(sage.classical_modular_polynomial(l=ZZ(level), j=j), theirs), j
    assert sage.classical_modular_polynomial(level, 5).base_ring() is ZZ


@pytest.mark.parametrize("discriminant", [-3, -4, -160, -1555, -5711, -9999, -40004])
def test_class_polynomials(discriminant):
    theirs = cm.hilbert_class_polynomial(discriminant)
    assert same(sage.hilbert_class_polynomial(D=ZZ(discriminant), algorithm="arb"), theirs)


@pytest.mark.parametrize("field", FIELDS, ids=lambda field: str(field.order().factor()))
def test_cardinalities_and_isogenies(field):
    set_random_seed(0)
    for _ in range(3):
        curve = random_curve(field)
        assert same(sage.cardinality(curve), curve.cardinality_pari())
        degrees = [n for n in (2, 3, 5, 11) if n != field.characteristic()]
        ours, theirs = (
            sage.isogenies_prime_degree(curve, degrees),
            curve.isogenies_prime_degree(degrees),
        )
        assert described(ours) == described(theirs)
        for phi in ours:
            assert phi.domain() is curve and phi(curve.random_point()) in phi.codomain()


@pytest.mark.parametrize(
    ("field", "a", "degree", "count"),
    [
        (GF(2**8, "a"), [0, 0, 1, 0, 0], 5, 6),
        (GF(2**2, "a"), [0, 0, 1, 0, 0], 7, 8),
        (GF(3**2, "a"), [1, 0], 13, 14),
        (GF(7**2, "a"), [1, 0], 5, 6),
        (GF(7**2, "a"), [1, 0], 37, 38),
        (GF(1009), [-1, 0], 37, 2),
        (Zmod(1009), [-1, 0], 37, 2),
    ],
    ids=str,
)
def test_isogenies_have_sages_order_and_models(field, a, degree, count):
    curve = EllipticCurve(field, a)
    ours = sage.isogenies_prime_degree(curve, degree)
    assert len(ours) == count and described(ours) == described(curve.isogenies_prime_degree(degree))


def test_a_curve_is_counted_once(monkeypatch):
    calls, count = [], modpoly.count
    monkeypatch.setattr("modpoly._curves.count", lambda *a, **k: calls.append(a) or count(*a, **k))
    curve = EllipticCurve(Zmod(2**61 - 1), [12, 34])
    above = sage.cardinality(curve, extension_degree=3)
    assert above == count([12, 34], (2**61 - 1) ** 3)
    assert same(sage.cardinality(curve), ZZ(2305843008626730174))
    known = EllipticCurve(GF(1013), [12, 34])
    assert known.cardinality() == sage.cardinality(known) and len(calls) == 1


def test_what_is_above_our_limits_goes_to_sage(monkeypatch):
    def refuse(*arguments, **keywords):
        raise modpoly.LimitError

    monkeypatch.setattr("modpoly._curves.count", refuse)
    monkeypatch.setattr("modpoly._curves.isogenies", refuse)
    curve = EllipticCurve(GF(1021), [-1, 0])
    assert sage.cardinality(curve) == modpoly.count([-1, 0], 1021)
    assert len(sage.isogenies_prime_degree(curve, 37)) == 2


def test_the_cache_keeps_polynomials_up_to_its_bound():
    phi = sage.classical_modular_polynomial
    try:
        assert phi(7) is phi(7)
        phi.set_cache_bound(5)
        assert phi(5) is phi(5) and phi(7) is not phi(7)
    finally:
        phi.set_cache_bound(100)


def test_refusals_and_sages_numbers_in_the_plain_package():
    with pytest.raises(ValueError):
        sage.hilbert_class_polynomial(-5)
    with pytest.raises(ValueError, match="finite field"):
        sage.cardinality(EllipticCurve([1, 2]))
    assert modpoly.evaluate(ZZ(2), QQ((1, 3))) == modpoly.evaluate(2, Fraction(1, 3))
    assert modpoly.evaluate(2, GF(101)(5), ZZ(101)) == modpoly.evaluate(2, 5, 101)


def test_sages_parallel():
    expected = {n: sage.hilbert_class_polynomial(n) for n in (-5711, -9999)}
    found = parallel(ncpus=2, timeout=120)(lambda n: sage.hilbert_class_polynomial(n))(
        list(expected)
    )
    assert {arguments[0][0]: result for arguments, result in found} == expected


def test_flint():
    assert univariate(modpoly.hilbert(-5711)) == flint.fmpz_poly.hilbert_class_poly(-5711)
    assert bivariate(modpoly.compute(3))(0, -12288000) == 0
    assert bivariate(modpoly.compute(3, 1000))(0, -12288000) == 0
    assert univariate(modpoly.evaluate(5, Fraction(-122023936, 161051)))(flint.fmpq(-4096, 11)) == 0
    assert univariate(modpoly.evaluate(2, 1728, 431), 431)(19) == 0
    value = univariate(modpoly.evaluate(7, (304, 67), 431, [1, 0, 1]), 431, [1, 0, 1])
    assert sum(count for _, count in value.roots()) == len(
        modpoly.roots(7, (304, 67), 431, "i^2+1")
    )
