"""Every public name says what its parameters are, and has an example that works."""

import doctest
import inspect
import re

import pytest

import deepzoom as dz
from deepzoom import dynamics


def public_names():
    for module in (dz, dynamics):
        for name in module.__all__:
            value = getattr(module, name)
            if callable(value):
                yield name, value
            for member in vars(value) if inspect.isclass(value) else ():
                if not member.startswith("_") and inspect.isroutine(getattr(value, member)):
                    yield f"{name}.{member}", getattr(value, member)


PUBLIC = dict(public_names())
del PUBLIC["Explorer.close"]  # it is in the example of its class


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_names_every_parameter(name):
    value = PUBLIC[name]
    is_exception = inspect.isclass(value) and issubclass(value, Exception)
    parameters = set() if is_exception else inspect.signature(value).parameters.keys() - {"self"}
    assert parameters <= set(re.findall(r"\w+", value.__doc__.partition(">>>")[0]))


@pytest.mark.parametrize("name", PUBLIC)
def test_an_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"dz": dz, "dynamics": dynamics}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), names, name, None, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert results.attempted
    assert not results.failed
