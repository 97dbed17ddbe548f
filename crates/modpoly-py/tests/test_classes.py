"""Class polynomials in shares, and the way back."""

from fractions import Fraction

import flint
from passagemath_schemes import QQ, ZZ, pari

import modpoly


def test_shares_give_the_answer_of_one_call(tmp_path):
    p = (2**40 + 116) ** 2 + 10000019
    for index in range(2):
        modpoly.shard_hilbert(-100191, p, index=index, count=2, workdir=tmp_path / "h")
        modpoly.shard_cm(-10000019, p, any=True, index=index, count=2, workdir=tmp_path / "c")
    assert list((tmp_path / "h").iterdir()) and list((tmp_path / "c").iterdir())
    expected = modpoly.hilbert(-100191, p, method="complex")
    assert modpoly.hilbert(-100191, p, workdir=tmp_path / "h") == expected
    curve = modpoly.cm(-10000019, p, any=True, workdir=tmp_path / "c")
    assert curve == modpoly.cm(-10000019, p, any=True)
    assert modpoly.count(list(curve.curve), p) == curve.order


def test_the_way_back_takes_the_types_of_other_systems():
    terms = modpoly.hilbert(-71)
    for polynomial in [terms, ZZ["x"](terms), QQ["x"](terms), pari.polclass(-71)]:
        assert modpoly.class_discriminant(polynomial) == -71
    assert modpoly.class_discriminant(flint.fmpz_poly(terms)) == -71
    assert modpoly.class_discriminant([Fraction(1, 2), 1]) is None
    assert modpoly.cm_discriminant(QQ(8000)) == -8
    assert modpoly.cm_discriminant(Fraction(8000, 3)) is None
