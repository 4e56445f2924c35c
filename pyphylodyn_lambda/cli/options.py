"""Flags that several commands share."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..notices import ABOUT_INPUT, code_of


def _condition(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"{text!r} must be NAME=VALUE, as in region=Europe")
    return name.strip(), value.strip()


def add_tip_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("choosing and dating tips").add_argument
    add("--metadata", metavar="TABLE", type=Path, help="CSV, TSV or .xlsx, with a row for each tip")
    add(
        "--where",
        metavar="NAME=VALUE",
        type=_condition,
        action="append",
        help="keep the tips that match; repeat it for more values or more attributes",
    )
    add("--drop", metavar="LABEL", action="append", help="leave out a tip; repeat it for more")


def tip_choice(options: argparse.Namespace) -> dict[str, Any]:
    where: dict[str, list[str]] = {}
    for name, value in options.where or ():
        where.setdefault(name, []).append(value)
    return {"metadata": options.metadata, "where": where, "drop": options.drop}


def check_strict(options: argparse.Namespace, warnings: Iterable[str]) -> None:
    found = [f"[{code_of(text)}] {text}" for text in warnings if code_of(text) in ABOUT_INPUT]
    if options.strict and found:
        raise InputError(f"--strict: {' '.join(found)}")


def add_worker_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("workers").add_mutually_exclusive_group().add_argument
    add("--jobs", metavar="N", type=int, default=1, help="processes on this machine (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster, such as tcp://HOST:8786")
