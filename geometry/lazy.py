"""Lets a package name its public objects without loading them, which keeps the command's start quick."""

from collections.abc import Callable, Sequence
from importlib import import_module


def lazy_names(package: str, names: Sequence[str], homes: Sequence[str]) -> Callable[[str], object]:
    """A module `__getattr__` that looks for each name in the modules `homes`, in their order."""

    def find(name: str) -> object:
        if name not in names:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        modules = (import_module(f"{package}.{home}") for home in homes)
        return next(getattr(module, name) for module in modules if hasattr(module, name))

    return find
