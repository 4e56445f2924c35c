"""What both fitting commands do with a result."""

import argparse
import json
import os
import sys
from dataclasses import replace

from .._signals import despite_one_interrupt
from ..errors import InputError
from ..plots.axes import printable
from ..results.fit import Fit
from ..results.fit_files import files_of
from ..results.folder import write_folder
from .options import check_strict, growth_periods


def finish(options: argparse.Namespace, result: Fit) -> None:
    check_strict(options, result.warnings)
    flags = {name: value for name, value in vars(options).items() if name != "run"}
    flags = json.loads(json.dumps(flags, default=os.fspath), parse_constant=str)
    used = {name: value for name, value in result.options.items() if flags.get(name) is None}
    result = replace(result, options=flags | used)
    growths, refused = [], None
    try:
        for period in growth_periods(options):
            growths.append(result.growth(*period, generation_time=options.generation_time))
    except InputError as error:  # The fit may have taken an hour, so it is saved first.
        refused = InputError(f"--growth: {error}. The fit itself is saved in {options.out}")
    names = despite_one_interrupt(
        lambda: write_folder(options.out, *files_of(result, options.file.name, growths))
    )
    for message in result.warnings:
        print(f"warning: {printable(message)}", file=sys.stderr)
    print(replace(result, warnings=()))
    for growth in growths:
        print(growth)
    print("Wrote", ", ".join(str(options.out / name) for name in names))
    if refused:
        raise refused
