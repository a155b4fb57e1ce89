"""The one declaration of a worksheet function.

Its Python form, its VBA wrapper, its help in Excel and its page in the docs all follow from it::

    @worksheet_function(example="=ALLOC_EQUAL(0.05,5)", source="Notebook 6.3-1 and 6.3-2")
    def ALLOC_EQUAL(
        goal: Annotated[float, "Failure rate goal, per hour."],
        count: Annotated[int, "Number of items."],
        timing: Annotated[Literal["concurrent", "sequential"], "How they run."] = "concurrent",
    ) -> Result:
        '''Give every item the same failure rate.'''

The annotation picks the conversion; see ``_arguments``. The docstring's first paragraph is the
help in Excel, and the rest goes to the docs.
"""

from __future__ import annotations

import functools
import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias, get_args

import numpy as np

from xlrel.errors import InputError, NoEstimateError
from xlrel.functions._arguments import Sheets, convert, is_blank

# A number or text; a 1-D array, which becomes a column; or a list of rows.
Result: TypeAlias = Any


@dataclass(frozen=True)
class Argument:
    name: str
    kind: Any
    help: str
    required: bool
    default: Any

    @property
    def default_text(self) -> str:
        """The default as it is typed in a formula."""
        if isinstance(self.default, bool):
            return str(self.default).upper()
        return f'"{self.default}"' if isinstance(self.default, str) else f"{self.default:.12g}"


@dataclass(frozen=True)
class Declaration:
    name: str
    summary: str
    notes: str
    arguments: tuple[Argument, ...]
    example: str
    source: str
    call: Callable[..., Result]

    @property
    def takes_sheets(self) -> bool:
        return any(argument.kind == Sheets for argument in self.arguments)


DECLARATIONS: dict[str, Declaration] = {}
# In Python, an argument may also be named by the field's word for it.
SPELLINGS = {"copies": "units", "coincident": "beta_factor"}


def worksheet_function(
    *, example: str, source: str
) -> Callable[[Callable[..., Result]], Callable[..., Result]]:
    """Declare a worksheet function. ``example`` is a formula that works as it stands."""

    def declare(body: Callable[..., Result]) -> Callable[..., Result]:
        signature = inspect.signature(body, eval_str=True)
        arguments = tuple(_argument(parameter) for parameter in signature.parameters.values())
        names = tuple(signature.parameters)
        spelt = {SPELLINGS[name]: name for name in names if name in SPELLINGS}

        @functools.wraps(body)
        def call(*values: Any, **named: Any) -> Result:
            given = dict(zip(names, values, strict=False))
            given |= {spelt.get(name, name): value for name, value in named.items()}
            if len(given) < len(values) + len(named) or given.keys() - names:
                raise InputError(
                    f"{body.__name__} has too many arguments, or an unknown or repeated one. "
                    f"It takes {', '.join(names)}"
                )
            converted = {a.name: _value(a, given.get(a.name)) for a in arguments}
            try:
                with np.errstate(all="ignore"):
                    return _plain(body(**converted))
            except (OverflowError, ZeroDivisionError):
                raise NoEstimateError(_NOT_FINITE) from None

        @functools.wraps(body)
        def call_on_sheets(*values: Any) -> Result:
            if not (given := [value for value in values if value is not None]):
                raise InputError(f"{names[0]} is missing")
            return _plain(body(*given))

        chosen = call_on_sheets if arguments and arguments[0].kind == Sheets else call
        summary, _, notes = inspect.cleandoc(body.__doc__ or "").partition("\n\n")
        DECLARATIONS[body.__name__] = Declaration(
            body.__name__, " ".join(summary.split()), notes, arguments, example, source, chosen
        )
        return chosen

    return declare


_NOT_FINITE = "the result is not a finite number: check the size of the arguments"


def _argument(parameter: inspect.Parameter) -> Argument:
    kind, help_text = get_args(parameter.annotation)
    required = parameter.default is inspect.Parameter.empty
    default = None if required else parameter.default
    return Argument(parameter.name, kind, help_text, required, default)


def _value(argument: Argument, given: Any) -> Any:
    if given is None or is_blank(given):
        if argument.required:
            raise InputError(f"{argument.name} is missing")
        if argument.default is None:
            return None
        given = argument.default
    return convert(argument.name, argument.kind, given)


def _plain(result: Result) -> Result:
    """The result as a Python number, text or list of rows."""
    is_column = isinstance(result, np.ndarray) and result.ndim == 1 and result.dtype == float
    if is_column and result.size and np.isfinite(result).all():
        return result[:, None].tolist()
    if isinstance(result, np.ndarray | np.generic):
        result = result.tolist()
    if not isinstance(result, list | tuple):
        return _cell(result)
    rows = [row if isinstance(row, list | tuple | np.ndarray) else [row] for row in result]
    width = max(map(len, rows), default=0)
    if not width:
        raise NoEstimateError("the result has no rows")
    # Excel takes no table whose rows differ in length.
    return [
        [v if type(v) is str else _cell(v) for v in row] + [""] * (width - len(row)) for row in rows
    ]


def _cell(value: Any) -> Any:
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        raise NoEstimateError(_NOT_FINITE)
    return "" if value is None else value
