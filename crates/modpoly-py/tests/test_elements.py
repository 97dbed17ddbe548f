"""Elements that bring their own field, the forms of a curve, and binary fields."""

import warnings

import flint
import numpy
import pytest
from passagemath_schemes import GF, ZZ, EllipticCurve, Zmod, vector
from sage.libs.pari import pari
from sage.rings.padics.factory import Zp

import modpoly

K = GF((431, 2), "z")
Z = K.gen()
POLYNOMIAL = [int(c) for c in K.modulus()]
PARI_POLYNOMIAL = pari.Polrev(POLYNOMIAL) * pari.Mod(1, 431)

GENERATORS = {
    "sage": Z,
    "sage quotient": GF(431)["x"].quotient(K.modulus()).gen(),
    "pari ffelt": PARI_POLYNOMIAL.ffgen(),
    "pari polmod": pari("x").Mod(PARI_POLYNOMIAL),
}
RESIDUES = {
    "sage field": GF(431)(1728),
    "sage ring": Zmod(431)(1728),
    "pari": pari.Mod(1728, 431),
    "nmod": flint.nmod(1728, 431),
    "fmpz_mod": flint.fmpz_mod_ctx(431)(1728),
}
CALLS = {
    "evaluate": lambda x, *ring: modpoly.evaluate(2, x, *ring),
    "derivatives": lambda x, *ring: modpoly.derivatives(2, x, *ring),
    "roots": lambda x, *ring: modpoly.roots(2, x, *ring),
    "count": lambda x, *ring: modpoly.count([x, 1], *ring),
    "isogenies": lambda x, *ring: modpoly.isogenies(2, [x, 0], *ring),
    "to": lambda x, *ring: modpoly.isogenies(2, [1, 0], *ring, to=x),
    "isogeny": lambda x, *ring: modpoly.isogeny(2, [x, 1], *ring, seed=1),
}
every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)

B163 = "t^163+t^7+t^6+t^3+1"
B = 0x20A601907B8C953CA1481EB10512F78744A3205FD


def test_the_values_are_sages():
    assert modpoly.count([Z, 1]) == EllipticCurve([Z, 1]).cardinality() == 185094
    assert modpoly.roots(2, GF(431)(1728)) == [4, 19, 19]
    for field in [GF(9, "a"), GF(2**5, "a"), GF(2**41, "a")]:
        curve = EllipticCurve([1, 0, 0, 0, field.gen()])
        assert modpoly.count(curve.a_invariants()) == curve.cardinality()
        assert modpoly.count(curve.a_invariants(), field.order()) == curve.cardinality()


@every_call
@pytest.mark.parametrize("z", GENERATORS.values(), ids=GENERATORS)
def test_an_element_brings_its_field(call, z):
    expected = call((0, 1), 431, POLYNOMIAL)
    assert call(z) == call(z, 431) == call(z, 431, str(K.modulus())) == expected
    assert call(z, None, K.modulus()) == expected
    with pytest.raises(ValueError, match="own field"):
        call(z, 431, "i^2+1")
    with pytest.raises(ValueError, match="modulo"):
        call(z, 433)


@every_call
@pytest.mark.parametrize("x", RESIDUES.values(), ids=RESIDUES)
def test_a_residue_brings_its_modulus(call, x):
    assert call(x) == call(x, 431) == call(1728, 431)
    assert call([x, x], None, "i^2+1") == call([1728, 1728], 431, "i^2+1")
    for arguments in [(x, 433), ([1, x], 7, "i^2+1"), (1, 7, [x, 0, 1])]:
        with pytest.raises(ValueError, match="modulo 431, which clashes"):
            call(*arguments)


def test_what_agrees_with_the_given_ring_is_taken():
    assert modpoly.evaluate(2, Zmod(1000)(7), 100) == modpoly.evaluate(2, 7, 100)
    assert modpoly.count([K(1), K(2)], 431, "i^2+1") == modpoly.count([K(1), K(2)])
    assert modpoly.search(431, GF(431)(1), start=pari.Mod(5, 431)) == modpoly.search(
        431, 1, start=5
    )
    for third in [flint.fmpq(1, 3), pari("1/3")]:
        assert modpoly.evaluate(2, third) == modpoly.evaluate(2, "1/3")


def test_the_way_out_for_flints_extensions():
    context = flint.fq_default_ctx(modulus=flint.fmpz_mod_poly_ctx(431)(POLYNOMIAL))
    with pytest.raises(TypeError, match="to_list"):
        modpoly.count([context.gen(), 1], 431, "i^2+1")
    curve = [context.gen().to_list(), 1]
    assert modpoly.count(curve, context.prime(), context.modulus()) == 185094


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: modpoly.count([Z, GF((431, 3), "w").gen()]), ValueError, "different fields"),
        (lambda: modpoly.count([GF(7)(1), GF(11)(1)]), ValueError, "clashes"),
        (lambda: modpoly.count([Zmod(121)(1), 3]), ValueError, "prime"),
        (lambda: modpoly.count([Zmod(121)(1), 3], 121), ValueError, "characteristic 11"),
        (lambda: modpoly.count([1, 3]), ValueError, "modulus"),
        (lambda: modpoly.count([1, 3], 12), ValueError, "power"),
        (lambda: modpoly.count([1, 3], 1), ValueError, "modulus"),
        (lambda: modpoly.count([1, 3], 11**3, "i^2+1"), ValueError, "exponent 3"),
        (lambda: modpoly.count([1, 0, 0, 0, "0x3"], 2**8), ValueError, "field"),
        (lambda: modpoly.count([1, 3], 431, K), TypeError, "polynomial"),
        (lambda: modpoly.count([1, 3], 431, {0, 1}), TypeError, "polynomial"),
        (lambda: modpoly.count(modpoly.cm(-23, 59), 61), ValueError, "clashes"),
        (lambda: modpoly.search(431, GF(7)(3)), ValueError, "clashes"),
        (lambda: modpoly.search(431, 1, start=GF(7)(3)), ValueError, "clashes"),
        (lambda: modpoly.evaluate(2, [Z, 1], 431, "i^2+1"), TypeError, "residue"),
        (lambda: modpoly.evaluate(2, Zp(7)(10), 7, "i^2+1"), TypeError, "pAdic"),
        (lambda: modpoly.evaluate(2, pari("3+O(7^2)")), TypeError, "t_PADIC"),
        (lambda: modpoly.evaluate(2, pari("Mod(x,x^2+1)")), ValueError, "prime"),
    ],
)
def test_refusals(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_what_has_no_order_or_is_text_is_no_curve_and_no_element():
    pair = b"\1\3"
    for value in [{1, 3}, frozenset(pair), {1: 0, 3: 0}, {1: 0, 3: 0}.keys(), pair]:
        with pytest.raises(TypeError, match="must be a list"):
            modpoly.count(value, 7)
        with pytest.raises(TypeError, match="list of coefficients"):
            modpoly.evaluate(2, value, 7, "i^2+1")
    for value in [bytearray(pair), memoryview(pair), GF(2), EllipticCurve(GF(7), [1, 3])]:
        with pytest.raises(TypeError, match="must be a list"):
            modpoly.isogenies(2, value, 7)


def test_rows_vectors_and_our_own_curves_are_curves():
    expected = modpoly.count([1, 3], 7)
    for row in [numpy.array([[1, 3]])[0], vector(ZZ, [1, 3]), pari([1, 3]), iter([1, 3])]:
        assert modpoly.count(row, 7) == expected
    rows = [[1, 2], [3, 4]]
    assert modpoly.count(numpy.array(rows), 7, numpy.array([1, 0, 1])) == modpoly.count(
        rows, 7, "i^2+1"
    )
    found = modpoly.cm(-23, 59)
    assert modpoly.count(found) == modpoly.count(found, 59) == 48
    assert modpoly.count(found, 59**2) == 48 * 72
    assert modpoly.isogenies(2, found) == modpoly.isogenies(2, found.curve, 59) != []
    assert modpoly.isogeny(3, found, seed=1) == modpoly.isogeny(3, found.curve, 59, seed=1)


@pytest.mark.parametrize("field", [GF(2**5, "a"), GF(27, "a"), K, GF(1009)], ids=str)
def test_a_j_invariant_alone_is_paris_curve(field):
    for j in [field(0), field(1728), field.multiplicative_generator()]:
        assert modpoly.count([j]) == pari.ellinit([j]).ellcard()


def test_the_modulus_of_a_count_may_be_the_size_of_the_field():
    assert modpoly.count([1, 3], 11**12) == EllipticCurve(GF(11**12), [1, 3]).cardinality()
    assert modpoly.count(["i", 3], 121, "i^2+1") == modpoly.count(["i", 3], 11, "i^2+1")


@pytest.mark.filterwarnings("error")
def test_hex_strings_are_read_as_the_standards_write_them():
    order = 2 * 5846006549323611672814742442876390689256843201587
    assert modpoly.count([1, 1, 0, 0, hex(B)], 2, B163) == order
    assert modpoly.evaluate(3, "0x6", 2, "0x11b") == modpoly.evaluate(
        3, "t^2+t", 2, "t^8+t^4+t^3+t+1"
    )
    assert modpoly.evaluate(3, "0x10", 7, "i^2+1") == modpoly.evaluate(3, 16, 7, "i^2+1")


@pytest.mark.parametrize("long", [B, -B, ZZ(B), str(B), [B], 10**9 + 1], ids=lambda x: repr(x)[:5])
def test_a_long_integer_in_a_binary_field_is_a_warning(long):
    for call in [
        lambda x: modpoly.count([1, 1, 0, 0, x], 2, "t^7+t+1"),
        lambda x: modpoly.count([1, 1, 0, 0, x], 2**7),
        lambda x: modpoly.roots(3, x, 2, "t^7+t+1"),
        lambda x: modpoly.isogenies(3, [1, 1, 0, 0, 1], 2, "t^7+t+1", to=x),
    ]:
        with pytest.warns(RuntimeWarning, match="hex string") as caught:
            result = call(long)
        assert caught[0].filename == __file__
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert result == call(1) == call(10**9 - 1)


@pytest.mark.filterwarnings("error")
def test_a_long_integer_in_any_other_field_is_no_warning():
    assert modpoly.roots(3, B, 2) == modpoly.roots(3, 1, 2)
    assert modpoly.roots(2, B, 7, "i^2+1") == modpoly.roots(2, B % 7, 7, "i^2+1")
