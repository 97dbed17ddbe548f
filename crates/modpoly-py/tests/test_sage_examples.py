"""Sage's own signatures and examples, read from the installed Sage, with ours in place of its own."""

import contextlib
import doctest
import inspect
import io
import re

import passagemath_schemes
import pytest
from sage.repl.preparse import preparse
from sage.schemes.elliptic_curves import cm, mod_poly
from sage.schemes.elliptic_curves.ell_field import EllipticCurve_field
from sage.schemes.elliptic_curves.ell_finite_field import EllipticCurve_finite_field

from modpoly import sage

OWNERS = {
    "cardinality": EllipticCurve_finite_field,
    "isogenies_prime_degree": EllipticCurve_field,
    "classical_modular_polynomial": mod_poly,
    "hilbert_class_polynomial": cm,
}


def original(name):
    function = getattr(OWNERS[name], name)
    # A cached function keeps the plain one as `f`.
    return getattr(function, "f", function)


def positional(function):
    parameters = inspect.signature(function).parameters.values()
    return [(p.name, p.default) for p in parameters if p.kind is not p.KEYWORD_ONLY]


@pytest.mark.parametrize("name", OWNERS)
def test_signatures(name):
    theirs = [("E" if key == "self" else key, value) for key, value in positional(original(name))]
    assert positional(getattr(sage, name)) == theirs


def test_the_signature_of_set_cache_bound():
    ours, theirs = (m.classical_modular_polynomial.set_cache_bound for m in (sage, mod_poly))
    assert positional(ours) == positional(theirs)


def examples(name):
    text = original(name).__doc__.replace("sage: ", ">>> ").replace("....: ", "... ")
    found = doctest.DocTestParser().get_examples(text)
    return [
        example for example in found if not re.search("# (optional|not tested)", example.source)
    ]


def passed(examples, names):
    """The lines of the examples that print or raise what the docstring shows."""
    names = {**vars(passagemath_schemes), **names}
    passagemath_schemes.set_random_seed(0)
    lines = set()
    for example in examples:
        with contextlib.redirect_stdout(io.StringIO()) as output:
            try:
                exec(compile(preparse(example.source) + "\n", "example", "single"), names)
            except Exception as error:
                print(f"{type(error).__name__}: {error}")
        if output.getvalue().split() == (example.exc_msg or example.want).split():
            lines.add(example.lineno)
    return lines


@pytest.mark.parametrize("name", OWNERS)
def test_examples(name, monkeypatch):
    listed, theirs, calls = examples(name), getattr(OWNERS[name], name), []

    def ours(*arguments, **keywords):
        calls.append(arguments)
        # What we hand to Sage must reach Sage.
        with monkeypatch.context() as patch:
            patch.setattr(OWNERS[name], name, theirs)
            return getattr(sage, name)(*arguments, **keywords)

    # Ours go first, because Sage's would leave their orders on the curves.
    with monkeypatch.context() as patch:
        patch.setattr(OWNERS[name], name, ours)
        with_ours = passed(listed, {name: ours})
    # Some examples need parts of Sage that are not installed.
    with_theirs = passed(listed, {name: theirs})
    assert [e.source for e in listed if e.lineno in with_theirs - with_ours] == []
    assert len(calls) >= 5 and len(with_ours) > 0.7 * len(listed)
