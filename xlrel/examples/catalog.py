"""Finds the examples by name."""

from __future__ import annotations

import pkgutil
from importlib import import_module
from inspect import cleandoc
from typing import TYPE_CHECKING

from xlrel import examples

if TYPE_CHECKING:
    from xlrel.workbook.content import Content


_NOT_EXAMPLES = ("__main__", "catalog", "prose")


def names() -> list[str]:
    modules = (module.name for module in pkgutil.iter_modules(examples.__path__))
    return sorted(name.replace("_", "-") for name in modules if name not in _NOT_EXAMPLES)


def example(name: str) -> tuple[Content, str]:
    """An example's content and its description."""
    module = import_module(f"{examples.__name__}.{name.replace('-', '_')}")
    if hasattr(module, "__path__"):
        module = import_module(f"{module.__name__}.workbook")
    return module.CONTENT, cleandoc(module.__doc__ or "")
