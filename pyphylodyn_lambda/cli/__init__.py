"""The command `pyphylodyn-lambda`."""

import argparse
import codecs
import io
import sys
import warnings
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from typing import NoReturn

from .._signals import termination_as_interrupt
from .._version import __version__
from ..errors import AnalysisWarning, InputError
from . import check_data, fit, fit_mutations, fit_outbreak, simulate

_NAME = "pyphylodyn-lambda"
COMMANDS = {
    "fit": fit,
    "fit-mutations": fit_mutations,
    "fit-outbreak": fit_outbreak,
    "check-data": check_data,
    "simulate": simulate,
}
_SPELLINGS = {
    "α": "alpha",
    "Λ": "Lambda",
    "τ": "tau",
    "ω": "omega",
    "β": "beta",
    "≥": ">=",
    "…": "...",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{_NAME}: error: {message} (see {self.prog} --help)\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog=_NAME, description="Population size through time under the Λ-coalescent.")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    parsers = [parser]
    for name, module in COMMANDS.items():
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
        parsers.append(command)
    for each in parsers:
        each.allow_abbrev = False  # A later flag would make today's abbreviations ambiguous.
        each.add_argument("--version", action="version", version=f"{_NAME} {__version__}")
    return parser


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    """Keeps the symbols readable on a terminal that lacks them."""
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    return "".join(_SPELLINGS.get(letter, ascii(letter)[1:-1]) for letter in letters), error.end


def _fail(message: str, status: int = 1) -> int:
    line = "".join(letter if letter.isprintable() else " " for letter in message)
    print(f"{_NAME}: error: {line}", file=sys.stderr)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    codecs.register_error(_NAME, _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_NAME)
    arguments = _parser().parse_args(argv)
    try:
        with termination_as_interrupt(), warnings.catch_warnings():
            # The summary reports them, once and without Python's file and line.
            warnings.simplefilter("ignore", AnalysisWarning)
            arguments.run(arguments)
    except BrokenPipeError:
        return 141
    except (InputError, OSError) as error:
        return _fail(str(error))
    except (BrokenExecutor, CancelledError) as error:
        return _fail(f"the workers were lost before the work was done ({error!r})")
    except MemoryError:
        return _fail("out of memory; use fewer cells or a smaller tree")
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    return 0
