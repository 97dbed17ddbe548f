"""Pickles of each version. They are never regenerated."""

import pathlib
import pickle

import pytest

import modpoly

STORED = pathlib.Path(__file__).with_name("stored")


def samples():
    """What each file holds. Nothing random is made again, so a new stream breaks no sample."""
    return {
        "over Z": modpoly.compute(5),
        "modulo": modpoly.compute(7, 2**70, "gamma2"),
        "canonical": modpoly.canonical(5),
        "graph": modpoly.graph(2, 101),
        "cm": modpoly.Curve(modulus=59, curve=(56, 6), order=48, discriminant=-23),
        "search": modpoly.Curve(modulus=2**31 - 1, curve=(1, 253), order=2147498348),
        "isogeny": modpoly.isogenies(2, [-1, 0], 1009)[0],
        "isogeny over an extension": modpoly.isogenies(3, [1, 0], 11, "i^2+1")[0],
        "random isogeny": modpoly.RandomIsogeny(
            degree=3,
            extension=(0, 1),
            kernel_point=((128,), (570,)),
            kernel_polynomial=((881,), (1,)),
            codomain=((0,), (0,), (0,), (764,), (943,)),
            j=(450,),
        ),
        "verdict": modpoly.Verdict(
            polynomial=modpoly.compute(3),
            correct=True,
            damaged=False,
            error_log2=-55.62496056865307,
            namesakes=(),
        ),
        "invariant": modpoly.invariants()["w5w7"],
    }


@pytest.mark.parametrize("protocol", [0, 2, 4, 5])
def test_version_1_opens_whole(protocol):
    stored = pickle.loads((STORED / f"v1-protocol-{protocol}.pickle").read_bytes())
    error = stored.pop("error")
    assert (type(error), error.args) == (modpoly.LimitError, ("too large",))
    assert stored == samples()
    assert set(stored.values()) == set(samples().values())
    assert stored["over Z"][5, 4] == 3720 and len(stored["graph"].vertices()) == 9


def objects():
    K = modpoly.Field(431, "i^2+1")
    E = K.curve([1, 0])
    return {
        "field": K,
        "element": K("67*i+304"),
        "curve": E,
        "curve over a prime field": modpoly.Field(1009).montgomery(5, 11).curve,
        "points": (E(0, 0), E.infinity()),
        "model": K.edwards(1, "i"),
        "isogeny": E.isogenies(12)[5].dual(),
        "endomorphism": E.frobenius() * E.multiplication(-3),
        "prepared": modpoly.prepare(3, K),
        "volcano": modpoly.volcano(2, [1, 2], 1009),
        "facts": (modpoly.describe([1, 2], 1009, only="order-factors"), modpoly.Unknown(above=5)),
    }


def test_version_2_opens_whole():
    stored = pickle.loads((STORED / "v2.pickle").read_bytes())
    assert stored == objects() and set(stored.values()) == set(objects().values())
    assert stored["curve over a prime field"].model.coefficients == (5, 11)
    for protocol in [0, 2, 5]:
        again = pickle.dumps(objects(), protocol)
        assert pickle.loads(again) == stored and b"modpoly._" not in again
