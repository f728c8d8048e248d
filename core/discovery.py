"""Loading every module of a package, so that a feature joins the product by adding a file."""

import pkgutil
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType


def import_submodules(name: str) -> list[ModuleType]:
    """The modules of package `name` in alphabetical order; the module itself if it is no package; else none."""
    if find_spec(name) is None:
        return []
    package = import_module(name)
    if not hasattr(package, "__path__"):
        return [package]
    children = sorted(child.name for child in pkgutil.iter_modules(package.__path__))
    return [import_module(f"{name}.{child}") for child in children]
