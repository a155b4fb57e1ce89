"""Regular expressions that most workbooks never need. Compiling them all would slow each start."""

from __future__ import annotations

import re
from typing import cast


class _LazyPattern:
    def __init__(self, pattern: str, flags: int) -> None:
        self.pattern, self._flags = pattern, flags

    def __getattr__(self, name: str) -> object:
        setattr(self, name, member := getattr(re.compile(self.pattern, self._flags), name))
        return member


def lazy_pattern(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """As ``re.compile``, at its first use. Call its methods: it is no argument for ``re``."""
    return cast("re.Pattern[str]", _LazyPattern(pattern, flags))
