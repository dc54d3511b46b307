"""`help(name)` is enough to call any public name."""

import doctest
import inspect
import re
from functools import cached_property
from importlib import import_module

import pytest

PACKAGES = [import_module(f"pitchline.{name}") for name in ("geometry", "fem", "analytics", "pipeline")]
PUBLIC = {name: getattr(package, name) for package in PACKAGES for name in package.__all__}
CALLABLE = {name: thing for name, thing in PUBLIC.items() if callable(thing)}
METHODS = {
    f"{name}.{key}": member
    for name, thing in CALLABLE.items()
    if inspect.isclass(thing)
    for key, member in vars(thing).items()
    if inspect.isfunction(member)
}
WITH_EXAMPLE = [name for name, thing in (CALLABLE | METHODS).items() if ">>>" in (thing.__doc__ or "")]


def unexplained(thing):
    """Its parameters that its docstring does not name."""
    try:
        parameters = inspect.signature(thing).parameters
    except ValueError:  # An exception class without arguments of its own.
        parameters = {}
    named = [name for name in parameters if name not in ("self", "cls") and not name.startswith("_")]
    return [name for name in named if not re.search(rf"\b{name}\b", thing.__doc__)]


@pytest.mark.parametrize("name", CALLABLE)
def test_a_public_name_explains_itself_and_its_members(name):
    thing = CALLABLE[name]
    # A dataclass without a docstring is given its signature as one.
    assert thing.__doc__
    assert not thing.__doc__.startswith(f"{name}(")
    assert unexplained(thing) == []
    members = vars(thing).items() if inspect.isclass(thing) else []
    for key, member in members:
        if not key.startswith("_") and (inspect.isfunction(member) or isinstance(member, property | cached_property)):
            assert member.__doc__, key
            assert not inspect.isfunction(member) or unexplained(member) == [], key


def test_the_main_names_have_an_example():
    assert {"Gear", "GearPair", "ContactModel", "gear_modes", "rate", "run"} <= set(WITH_EXAMPLE)


@pytest.mark.parametrize("name", WITH_EXAMPLE)
def test_an_example_prints_what_it_shows(name):
    example = doctest.DocTestParser().get_doctest((CALLABLE | METHODS)[name].__doc__, dict(PUBLIC), name, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0
