"""The command line: finds the command, runs it, and turns a failure into a message and a status."""

from __future__ import annotations

import argparse
import atexit
import gc
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import TextIO

from xlrel import __version__, commands
from xlrel.commands._output import BAD_INPUT, MACHINE_LACKS, tell
from xlrel.errors import InputError, MachineError
from xlrel.files import full_disk, is_full_disk

INTERRUPTED = 130


def build_parser(wanted: str = "") -> argparse.ArgumentParser:
    """With every command, or only with the one ``wanted``, if there is one of that name."""
    parser = argparse.ArgumentParser(
        prog="xlrel",
        description="Reliability allocation, prediction and growth from one Excel workbook.",
        epilog="Start with: xlrel new radar.xlsx --example radar, then: xlrel report radar.xlsx",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"xlrel {__version__}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    modules = (module.name for module in pkgutil.iter_modules(commands.__path__))
    by_name = {module.replace("_", "-"): module for module in modules if module[0] != "_"}
    for name in [wanted] if wanted in by_name else by_name:
        command = import_module(f"{commands.__name__}.{by_name[name]}")
        summary = (command.__doc__ or "").strip()
        subparser = subparsers.add_parser(
            name,
            help=summary.splitlines()[0],
            description=summary,
            allow_abbrev=False,
        )
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run, refuse=subparser.error)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # Windows gives a redirected stream a legacy code page, which lacks users' names.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # A large workbook makes millions of small objects and no cycles: do not keep searching them.
    gc.set_threshold(200_000, 1000)
    atexit.register(gc.freeze)  # nor free them one by one as the process ends
    arguments = sys.argv[1:] if arguments is None else arguments
    options, unknown = build_parser(*arguments[:1]).parse_known_args(arguments)
    if unknown:
        # So that the usage shown is the command's, with its options.
        options.refuse(f"unrecognized arguments: {' '.join(unknown)}")
    try:
        return _run(options)
    except OSError as error:
        if not is_full_disk(error):
            raise
        _discard(sys.stderr)  # it could not take the message
        return MACHINE_LACKS


def _run(options: argparse.Namespace) -> int:
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except InputError as error:
        tell(error.warnings, "warning: ")
        tell(error.problems)
        return BAD_INPUT
    except MachineError as error:
        tell([error])
        return MACHINE_LACKS
    except (ImportError, MemoryError) as error:
        tell([f"this machine lacks something: {error!r}. Run: xlrel doctor"])
        return MACHINE_LACKS
    except KeyboardInterrupt:
        tell(["interrupted"])
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has left.
        _discard(sys.stdout)
        return INTERRUPTED
    except Exception as error:
        if is_full_disk(error):
            try:
                sys.stdout.flush()
            except OSError:
                _discard(sys.stdout)
            tell([full_disk()])
            return MACHINE_LACKS
        if os.environ.get("XLREL_TRACEBACK"):
            raise
        tell([f"xlrel has a fault: {error!r}. Set XLREL_TRACEBACK=1 to see where, and report it"])
        return BAD_INPUT
    return status


def _discard(stream: TextIO) -> None:
    """Keep Python from complaining of what it cannot write as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
