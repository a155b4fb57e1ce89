"""The templates: where they are found, the sandbox that they run in, and what they are given."""

from __future__ import annotations

import itertools
import pickle
import re
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import jinja2
from jinja2.bccache import Bucket
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup, escape

from xlrel.analysis.assessment.figures import Figures
from xlrel.errors import InputError, MachineError
from xlrel.report import bases, equations, numbers, tables, typefaces, typesetting

_PACKAGE = Path(__file__).parent.parent
# A wheel carries the templates inside the package. A checkout has them beside it.
BUILT_IN = (_PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent) / "templates"
_OPEN_PACKAGES = ("xlrel", "builtins", "jinja2", "markupsafe", "datetime", "types")
_FORMATS = (
    numbers.number,
    numbers.short,
    numbers.mean_time,
    numbers.given,
    numbers.reliability,
    numbers.percent,
    numbers.margin,
    numbers.hours,
    numbers.fraction,
    numbers.in_unit,
    numbers.counted,
    numbers.listed,
)


class _Sandbox(ImmutableSandboxedEnvironment):
    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        """Jinja alone would let a template use a path or an array to read and write files."""
        is_open = type(obj).__module__.partition(".")[0] in _OPEN_PACKAGES
        return is_open and super().is_safe_attribute(obj, attr, value)


class _Compiled(jinja2.BytecodeCache):
    """Saves later reports from compiling the built-in templates again. A change is noticed.

    They are kept in Jinja's own folder for this user. Users' templates never go there.
    """

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, RuntimeError, EOFError, pickle.UnpicklingError):
            self._files().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        if bucket.code and Path(bucket.code.co_filename).is_relative_to(BUILT_IN):
            with suppress(OSError, RuntimeError):
                self._files().dump_bytecode(bucket)

    @staticmethod
    def _files() -> jinja2.BytecodeCache:
        return jinja2.FileSystemBytecodeCache(pattern=f"xlrel-jinja{jinja2.__version__}-%s.cache")


def css_string(text: object) -> Markup:
    """Quoted for CSS, with nothing left that could end the string or the style element."""
    words = " ".join(str(text).split())
    return Markup('"{}"'.format(re.sub(r"[^\w .,:-]", lambda c: f"\\{ord(c[0]):06x} ", words)))


def sentence(text: str) -> str:
    """With a capital at the start. Unlike Jinja's capitalize, it leaves the rest as it is."""
    return text[:1].upper() + text[1:]


def prose(text: str) -> Markup:
    """A cell's text, with its line breaks kept."""
    return Markup("<br>").join(escape(line) for line in text.strip().splitlines())


def symbols(text: str) -> Markup:
    """With each $I_n$ set as a symbol."""
    # As Markup, the text would escape the tags that are put into it.
    with_subscripts = re.sub(r"(\$[^$_ ]+)_([^$ ]+)\$", r"\1<sub>\2</sub>$", str(escape(text)))
    return Markup(re.sub(r"\$([^$ ]+)\$", r"<i>\1</i>", with_subscripts))


def basic_mtbf(figures: Figures | None) -> str:
    """Of all the units of an item, in mission hours."""
    return numbers.mean_time(bases.mtbf((figures and figures.basic_rate) or None))


class Templates:
    """The templates of one document. A file in ``own`` takes the place of the built-in one."""

    def __init__(self, own: Path | None, names: Mapping[str, object]) -> None:
        if own is not None and not own.is_dir():
            raise InputError(f"the folder of templates {own} does not exist")
        self._own = own
        built_in = jinja2.FileSystemLoader(BUILT_IN)
        loaders = [built_in, jinja2.PrefixLoader({"xlrel": built_in})]
        if own is not None:
            loaders.insert(0, jinja2.FileSystemLoader(own, encoding="utf-8-sig"))
        self._environment = environment = _Sandbox(
            loader=jinja2.ChoiceLoader(loaders),
            autoescape=True,
            optimized=False,  # it takes longer than the one rendering that it would speed up
            bytecode_cache=_Compiled(),
            undefined=jinja2.StrictUndefined,
        )
        environment.filters |= {form.__name__: form for form in _FORMATS}
        environment.filters |= {"css": css_string, "sentence": sentence, "prose": prose}
        environment.filters |= {"symbols": symbols, "basic_mtbf": basic_mtbf}
        serial = itertools.count(1)
        environment.globals |= {
            "apart": numbers.apart,
            "operating_rate": bases.operating_rate,
            "operating_mtbf": bases.operating_mtbf,
            "math": typesetting.math,
            "worked": equations.worked,
            "Layout": tables.Layout,
            "font_family": Markup(typefaces.FAMILY),
            "new_id": lambda: f"p{next(serial)}",
            **names,
        }
        # A user's own file may be of an earlier release, and lack the newer macros.
        for name in ("xlrel/macros.html", "macros.html") if own else ("macros.html",):
            environment.globals |= self.macros(name, {})

    def unknown_files(self) -> Sequence[str]:
        """The files of the user's folder that replace nothing, and that no template has used."""
        if self._own is None:
            return ()
        used = {name for _, name in self._environment.cache or ()}
        own = jinja2.FileSystemLoader(self._own).list_templates()
        return [
            name
            for name in own
            if name.endswith((".html", ".css")) and name not in used
            if not (BUILT_IN / name).is_file()
        ]

    def macros(self, name: str, names: Mapping[str, object]) -> dict[str, Any]:
        with self.blamed():
            module = self._environment.get_template(name).make_module(dict(names))
        # Jinja's order changes from run to run, and the paragraphs' ids would with it.
        return {key: getattr(module, key) for key in sorted(vars(module)) if key[0] != "_"}

    def render(self, name: str, names: Mapping[str, object]) -> Markup:
        with self.blamed():
            return Markup(self._environment.get_template(name).render(names))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turns a failure in the user's own template into a message with its file and line."""
        try:
            yield
        except (InputError, MachineError):
            raise
        except Exception as error:
            if self._own is None:
                raise
            frames = traceback.extract_tb(error.__traceback__)
            own = [f for f in frames if Path(f.filename).is_relative_to(self._own)]
            place = f"{own[-1].filename}, line {own[-1].lineno}" if own else str(self._own)
            missing = "there is no template " if isinstance(error, jinja2.TemplateNotFound) else ""
            raise InputError(f"{place}: {missing}{error}") from error
