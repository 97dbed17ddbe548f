"""Conversions, errors, files and the command."""

import copy
import pathlib
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest

import modpoly


class Index:
    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value


def test_integers_of_any_length_cross_both_ways():
    phi = modpoly.compute(2)
    for x in [0, -1, 2**63, -(2**63), -(2**63) - 1, 2**64, -(7**9000)]:
        expected = [sum(phi[i, j] * x**i for i in range(4)) for j in range(4)]
        assert modpoly.evaluate(2, x) == expected
    modulus = 10**5000 + 1
    assert modpoly.compute(2, modulus)[0, 0] == modulus - 157464000000000
    assert "bits" in repr(modpoly.compute(2, modulus))


def test_anything_with_an_index_is_an_integer():
    assert modpoly.compute(Index(3), Index(100)) == modpoly.compute(3, 100)
    assert modpoly.evaluate(Index(3), Index(-5), Index(97)) == modpoly.evaluate(3, 92, 97)
    assert modpoly.count([Index(12), Index(34)], Index(1009)) == modpoly.count((12, 34), 1009)
    assert modpoly.hilbert(Index(-4)) == [-1728, 1]


def test_fractions():
    x, phi = Fraction(-3, 7), modpoly.compute(3)
    expected = [sum(phi[i, j] * x**i for i in range(5)) for j in range(5)]
    assert modpoly.evaluate(3, x) == modpoly.evaluate(3, "-3/7") == expected
    residue = -3 * pow(7, -1, 101)
    assert modpoly.evaluate(3, x, 101) == modpoly.evaluate(3, residue, 101)
    assert modpoly.count([x, 1], 101) == modpoly.count([residue, 1], 101)


def test_extension_fields_by_text_and_by_coefficients():
    by_text = modpoly.derivatives(7, "67*i+304", 431, "i^2+1")
    assert by_text == modpoly.derivatives(7, (304, 67), 431, [1, 0, 1])
    assert [len(poly) for poly in by_text] == [9, 9, 9]
    graph = modpoly.graph(7, 431)
    vertices = graph.vertices()
    expected = [vertices[v] for v, count in graph.neighbours(30).items() for _ in range(count)]
    assert sorted(modpoly.roots(7, vertices[30], 431, graph.field)) == sorted(expected)


@pytest.mark.parametrize("phi", [(1,), (1, 7), (6,), (7, 1000, "gamma2"), (11, None, "canonical")])
def test_terms_are_all_the_coefficients(phi):
    phi = modpoly.compute(*phi)
    exponents = range(phi.degree, -1, -1)
    assert phi.terms() == [(i, j, phi[i, j]) for i in exponents for j in exponents if phi[i, j]]


def test_results_compare_hash_and_pickle():
    def results():
        return [
            modpoly.compute(5),
            modpoly.compute(5, 2**70),
            modpoly.canonical(5),
            modpoly.graph(2, 101),
            modpoly.cm(-23, 59),
            modpoly.isogenies(2, [-1, 0], 1009)[0],
            modpoly.isogeny(5, [12, 34], 1009, seed=1),
            modpoly.verify(modpoly.compute(3), seed=1),
            modpoly.invariants()["w5w7"],
        ]

    assert len(set(results())) == 9
    for result, again in zip(results(), results(), strict=True):
        assert result == again == pickle.loads(pickle.dumps(result)) == copy.deepcopy(result)
        assert hash(result) == hash(again) and len(repr(result)) < 100
        assert b"modpoly._" not in pickle.dumps(result)


def test_files(tmp_path):
    phi = modpoly.compute(13, invariant="t")
    for name in ["a.json.gz", "a.bin", "a.gp"]:
        phi.save(tmp_path / name)
        assert modpoly.read(tmp_path / name) == modpoly.read(pathlib.Path(name).read_bytes()) == phi
    phi.save("a.txt")
    assert modpoly.verify("a.txt").namesakes == ("t",)
    assert modpoly.read("a.txt", 97, "t") == phi.reduce(97)
    modpoly.graph(2, 101).save("g.svg")
    assert pathlib.Path("g.svg").read_text() == modpoly.graph(2, 101)._repr_svg_()
    assert modpoly.graph(2, 10007)._repr_svg_() is None
    with pytest.raises(FileNotFoundError) as caught:
        modpoly.read("absent.txt")
    assert caught.value.filename == "absent.txt"


def test_a_damaged_checkpoint_is_a_warning():
    modpoly.shard(23, index=0, count=1, workdir="work")
    for file in pathlib.Path("work").glob("j-*"):
        file.write_bytes(file.read_bytes()[:-1])
    with pytest.warns(RuntimeWarning, match="damaged"):
        assert modpoly.compute(23, workdir="work") == modpoly.compute(23)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: modpoly.compute(0), ValueError, "at least 1"),
        (lambda: modpoly.compute(-3), ValueError, "negative"),
        (lambda: modpoly.compute(2.0), TypeError, "float"),
        (lambda: modpoly.compute(2, 1), ValueError, "at least 2"),
        (lambda: modpoly.compute(3, invariant="weber"), ValueError, "at least 5"),
        (lambda: modpoly.compute(3, invariant="h"), ValueError, "unknown invariant"),
        (lambda: modpoly.compute(3, invariant=1), TypeError, "str"),
        (lambda: modpoly.compute(3, threads=0), ValueError, "threads"),
        (lambda: modpoly.compute(3, progress=1), TypeError, "progress"),
        (lambda: modpoly.compute(10**30), modpoly.LimitError, "limit"),
        (lambda: modpoly.compute(10007), MemoryError, "MB"),
        (lambda: modpoly.compute(2)[1], TypeError, "two exponents"),
        (lambda: modpoly.compute(2).save("absent/phi.txt"), OSError, "absent"),
        (lambda: modpoly.evaluate(2, 0.5), TypeError, "float"),
        (lambda: modpoly.evaluate(2, [1, 2], 7), ValueError, "field"),
        (lambda: modpoly.evaluate(2, 1, None, "i^2+1"), ValueError, "prime"),
        (lambda: modpoly.evaluate(2, 1, 5, "i^2+1"), ValueError, "field"),
        (lambda: modpoly.evaluate(2, Fraction(1, 7), 7), ValueError, "denominator"),
        (lambda: modpoly.roots(2, 1, 15), ValueError, "prime"),
        (lambda: modpoly.hilbert(-5), ValueError, "discriminant"),
        (lambda: modpoly.hilbert(-23, invariant="w5w7"), ValueError, "inert"),
        (lambda: modpoly.hilbert(-23, method="qexp"), ValueError, "method"),
        (lambda: modpoly.class_discriminant("x"), TypeError, "list"),
        (lambda: modpoly.cm_discriminant(0.5), TypeError, "rational"),
        (lambda: modpoly.count([0, 0], 7), ValueError, "singular"),
        (lambda: modpoly.count([1, 2, 3], 7), ValueError, "a4"),
        (lambda: modpoly.count("1,2", 7), TypeError, "list"),
        (lambda: modpoly.cm(-23), ValueError, "modulus"),
        (lambda: modpoly.isogeny(4, [1, 3], 7), ValueError, "prime"),
        (lambda: modpoly.graph(2, 11).neighbours(2), IndexError, "vertex"),
        (lambda: modpoly.read(b"nothing"), ValueError, "table"),
        (lambda: modpoly.verify(3), TypeError, "path"),
    ],
)
def test_errors_name_their_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_the_tests_build_with_the_maturin_that_the_package_asks_for():
    tests = pathlib.Path(__file__).resolve().parent
    for file in [tests / "requirements.txt", tests.parents[2] / "pyproject.toml"]:
        assert "maturin>=1.9.4,<2" in file.read_text()


def test_the_command_is_installed():
    command = pathlib.Path(sys.executable).with_name("modpoly")
    done = subprocess.run([command, "hilbert", "-4"], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "X - 1728\n", "")
    assert subprocess.run([command, "compute", "0"], capture_output=True).returncode == 2


def test_sage_and_flint_are_not_imported_and_the_types_are_shipped():
    script = "import sys, modpoly; assert not {'sage', 'flint'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
    assert pathlib.Path(modpoly.__file__).with_name("py.typed").exists()
