"""Record a commit as a release: its interface, and a small result in each stored format."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
RELEASES = HERE / "releases"


def git(*arguments):
    line = ["git", "-C", HERE.parents[1], *arguments]
    return subprocess.run(line, check=True, capture_output=True).stdout


def unpack(commit, folder):
    """Put the commit's packages in `folder`; gives an environment in which they are imported."""
    archive = io.BytesIO(git("archive", commit, "pyphylodyn_lambda", "r_compat"))
    with tarfile.open(fileobj=archive) as files:
        files.extractall(folder, filter="data")
    return os.environ | {"PYTHONPATH": str(folder)}


def record(commit):
    folder = RELEASES / git("rev-parse", "--short=7", commit).decode().strip()
    if folder.exists():
        sys.exit(f"{folder} exists, and what a release stored must not change")
    with tempfile.TemporaryDirectory() as scratch:
        line = [sys.executable, HERE / "interface.py", folder]
        subprocess.run(line, env=unpack(commit, scratch), cwd=scratch, check=True)
    print("Recorded", folder)


if __name__ == "__main__":
    record(sys.argv[1])
