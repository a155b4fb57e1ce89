"""Loads WeasyPrint, after finding the Pango libraries that pip does not bring."""

from __future__ import annotations

import ctypes
import ctypes.util
import io
import os
import platform
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from importlib import import_module
from pathlib import Path
from types import ModuleType

from xlrel.errors import MachineError

# Pango's FreeType part: other programs ship a Pango without it, which WeasyPrint cannot use.
_LIBRARY = {
    "Windows": "*pangoft2-1.0-0.dll",
    "Darwin": "libpangoft2-1.0*.dylib",
    "Linux": "libpangoft2-1.0.so.0",
}
_CURE = {
    "Windows": "install MSYS2 and run `pacman -S mingw-w64-ucrt-x86_64-pango` in its shell, or "
    "run `conda install -c conda-forge pango`. If Pango is somewhere else, name its folder in "
    "WEASYPRINT_DLL_DIRECTORIES",
    "Darwin": "run `brew install pango` or `conda install -c conda-forge pango`",
    "Linux": "install it, on Debian and Ubuntu with "
    "`apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0`",
}


def load_weasyprint() -> ModuleType:
    """The ``weasyprint`` module, or a ``MachineError`` with the cure."""
    if os.environ.get("XLREL_PDF_ENGINE", "").lower() == "browser":
        raise MachineError("WeasyPrint is switched off by XLREL_PDF_ENGINE=browser")
    system = platform.system() if platform.system() in _LIBRARY else "Linux"
    try:
        if "weasyprint" not in sys.modules and (library := find_pango(system)):
            _make_loadable(library, system)
        # WeasyPrint prints its own advice on standard output, where results go.
        with (
            redirect_stdout(io.StringIO()),
            _without_search() if sys.platform == "linux" else nullcontext(),
        ):
            return import_module("weasyprint")
    except ImportError as error:
        raise MachineError(f"WeasyPrint does not import ({error}): install xlrel again") from error
    except (OSError, AttributeError) as error:
        raise MachineError(f"WeasyPrint cannot load Pango: {_CURE[system]}") from error


@contextmanager
def _without_search() -> Iterator[None]:
    """WeasyPrint tries each library's Windows names first, and cffi runs a compiler and a linker
    to look for each. On Linux the loader finds them by their own names, which come next."""
    search, ctypes.util.find_library = ctypes.util.find_library, lambda name: None
    try:
        yield
    finally:
        ctypes.util.find_library = search


def find_pango(system: str) -> Path | None:
    """Pango where conda, MSYS2 or Homebrew put it. The system's loader looks in none of these."""
    found = (path for folder in _folders(system) for path in folder.glob(_LIBRARY[system]))
    return next(found, None)


def _folders(system: str) -> list[Path]:
    # Excel starts Python without activating its conda environment, so CONDA_PREFIX is not enough.
    conda = [Path(p) for p in (sys.prefix, sys.base_prefix) if Path(p, "conda-meta").is_dir()]
    conda += _named("CONDA_PREFIX")
    if system == "Linux":
        return [prefix / "lib" for prefix in conda]
    if system == "Darwin":
        brew = [*_named("HOMEBREW_PREFIX"), Path("/opt/homebrew"), Path("/usr/local")]
        return [prefix / "lib" for prefix in (*conda, *brew, Path("/opt/local"))]
    drive = Path(os.environ.get("SYSTEMDRIVE", "C:") + os.sep)
    parents = [drive, drive / "tools", *_named("USERPROFILE"), *_named("LOCALAPPDATA")]
    msys2 = [parent / "msys64" for parent in parents]
    msys2 += [home / "scoop/apps/msys2/current" for home in _named("USERPROFILE")]
    kinds = ("ucrt64", "mingw64", "clang64", "clangarm64")
    return [
        *(prefix / "Library/bin" for prefix in conda),
        *(root / kind / "bin" for root in msys2 for kind in kinds),
    ]


def _named(variable: str) -> list[Path]:
    return [Path(folder)] if (folder := os.environ.get(variable)) else []


def _make_loadable(library: Path, system: str) -> None:
    # One folder only: libraries of two distributions do not mix.
    if system == "Windows":
        os.environ.setdefault("WEASYPRINT_DLL_DIRECTORIES", str(library.parent))
    elif system == "Darwin":
        # Too late for the loader itself, but cffi falls back on ctypes' search, which reads it.
        earlier = os.environ.get("DYLD_FALLBACK_LIBRARY_PATH", "/usr/local/lib:/usr/lib")
        os.environ["DYLD_FALLBACK_LIBRARY_PATH"] = f"{library.parent}:{earlier}"
    else:
        # Once it and its dependencies are loaded, WeasyPrint gets them by name.
        ctypes.CDLL(str(library))
