"""Loading every module of a package, so that a feature joins the product by adding a file."""

import pkgutil
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Generic, TypeVar

APPS = ("core", "assets", "inspections", "deterioration", "reliability", "planning", "betaspan")

T = TypeVar("T")


def import_submodules(name: str) -> list[ModuleType]:
    """The modules of package `name` in alphabetical order; the module itself if it is no package; else none."""
    if find_spec(name) is None:
        return []
    package = import_module(name)
    if not hasattr(package, "__path__"):
        return [package]
    children = sorted(child.name for child in pkgutil.iter_modules(package.__path__))
    return [import_module(f"{name}.{child}") for child in children]


@cache
def import_from_apps(part: str) -> list[ModuleType]:
    """Every app's modules of one kind, such as "views", lowest app first."""
    return [module for app in APPS for module in import_submodules(f"{app}.{part}")]


class Hook(Generic[T]):
    """A place where a higher app adds to a lower one, from a module in its `hooks` package."""

    def __init__(self, part: str = "hooks") -> None:
        self._part = part
        self._items: list[T] = []

    def register(self, item: T) -> T:
        self._items.append(item)
        return item

    def __iter__(self) -> Iterator[T]:
        import_from_apps(self._part)
        return iter(self._items)
