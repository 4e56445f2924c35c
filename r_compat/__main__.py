"""`python -m r_compat install`: install the R package, tied to this Python."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .embedded.runtime import require_r
from .errors import MissingDependency


def install(library: Path | None) -> int:
    require_r()
    r = shutil.which("R") or os.path.join(os.environ["R_HOME"], "bin", "R")
    with tempfile.TemporaryDirectory() as scratch:
        package = Path(scratch, "pyphylodynLambda")
        shutil.copytree(Path(__file__).parent / "rpkg", package)
        (package / "inst").mkdir(exist_ok=True)
        (package / "inst" / "python").write_text(sys.executable + "\n", encoding="utf-8")
        options = []
        if library is not None:
            library.mkdir(parents=True, exist_ok=True)
            options = [f"--library={library.absolute()}"]
        return subprocess.run([r, "CMD", "INSTALL", *options, package], check=False).returncode


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m r_compat", description=__doc__)
    parser.add_argument("command", choices=["install"])
    parser.add_argument("--library", type=Path, help="an R library; by default R's first")
    return parser


def main() -> int:
    try:
        return install(_parser().parse_args().library)
    except (MissingDependency, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
