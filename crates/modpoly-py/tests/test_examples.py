"""Every example in a docstring, in the manual and in the README."""

import doctest
import importlib
import pathlib
import re
from fractions import Fraction

import pytest

import modpoly

ROOT = pathlib.Path(__file__).resolve().parents[3]
OPTIONS = doctest.NORMALIZE_WHITESPACE


def run(name, text, names):
    test = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    result = doctest.DocTestRunner(optionflags=OPTIONS).run(test)
    assert result.failed == 0
    return result.attempted


@pytest.mark.parametrize("name", ["modpoly", "modpoly.sage", "modpoly.flint"])
def test_docstrings(name):
    module = importlib.import_module(name)
    names = {**vars(module), "modpoly": modpoly, "Fraction": Fraction}
    items = [module, *(getattr(module, item) for item in module.__all__)]
    for item in list(items):
        if isinstance(item, type):
            members = vars(item).items()
            items += [m for key, m in members if key[0] != "_" and callable(m)]
    assert all(item.__doc__ for item in items)
    assert sum(run(name, item.__doc__, dict(names)) for item in items) >= 3


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_manual(page):
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert run(page, "\n".join(blocks), {}) >= 3
