"""Pickles that the first release wrote. They are never regenerated."""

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
