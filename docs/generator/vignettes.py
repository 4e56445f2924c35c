"""Runs each vignette, and makes a page of its cells with what they printed and drew."""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

_BREAK = "<<end of cell>>"
_PYTHON = """import sys, warnings
warnings.formatwarning = lambda message, kind, *_: f"{kind.__name__}: {message}\\n"
__file__ = sys.argv.pop()
"""


def _lacking(path: Path) -> str | None:
    text = path.read_text("utf-8")
    if path.suffix == ".R" or "r_compat" in text:
        line = ["Rscript", "-e", "library(ape); loadNamespace('reticulate')"]
        if not shutil.which("Rscript") or subprocess.run(line, capture_output=True).returncode:
            return "R, ape and reticulate"
        return None if find_spec("rpy2") else "rpy2"
    return None


def _outputs(path: Path, cells: list[str], pictures: Path) -> list[str]:
    environment = os.environ | {"MPLBACKEND": "Agg", "PYTHONUTF8": "1", "PYTHONUNBUFFERED": "1"}
    with TemporaryDirectory() as scratch:
        script = Path(scratch, f"script{path.suffix}")
        if path.suffix == ".R":
            install = [sys.executable, "-m", "r_compat", "install", "--library", scratch]
            subprocess.run(install, check=True, capture_output=True)
            environment["R_LIBS"] = os.pathsep.join([scratch, os.environ.get("R_LIBS", "")])
            line, text = ["Rscript", script], f"\ncat('{_BREAK}')\n".join(cells)
        else:
            line = [sys.executable, script, path]
            text = _PYTHON + f"\nprint(end='{_BREAK}')\n".join(cells)
        script.write_text(text, "utf-8")
        done = subprocess.run(
            list(map(str, line)),
            cwd=pictures,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
    if done.returncode:
        sys.exit(f"{path.name} failed:\n{done.stdout}")
    return done.stdout.split(_BREAK)


def _page(path: Path, pictures: Path) -> str:
    head, *cells = re.split(r"^# %%", path.read_text("utf-8"), flags=re.MULTILINE)
    title, _, about = head.strip().strip('"#').strip().partition("\n")
    parts = [f"# {title.rstrip('.')}", re.sub(r"(?m)^# ?", "", about)]
    # A cell's first comment is its text.
    texts, codes = zip(*(re.split(r"\n(?!#)", cell, maxsplit=1) for cell in cells), strict=True)
    if lacking := _lacking(path):
        reason = f"{path.name} was not run, as that needs {lacking}"
        if os.environ.get("PYPHYLODYN_REQUIRE_PROGRAMS"):
            sys.exit(reason)
        print(reason, file=sys.stderr)
        parts.append(f"**{reason}.** Its pictures are the stored ones.")
    # With the stored pictures gone, a vignette that draws none fails the build.
    for name in () if lacking else set(re.findall(r'"(\w+\.png)"', "".join(codes))):
        (pictures / name).unlink(missing_ok=True)
    outputs = [""] * len(codes) if lacking else _outputs(path, list(codes), pictures)
    language = "r" if path.suffix == ".R" else "python"
    for text, code, output in zip(texts, codes, outputs, strict=True):
        parts.append(re.sub(r"(?m)^#? ", "", text))
        parts += [f"```{language}\n{code.strip()}\n```"] * bool(code.strip())
        parts += [f"```text\n{output.rstrip()}\n```"] * bool(output.strip())
        parts += [f"![{title}](pictures/{name})" for name in re.findall(r'"(\w+\.png)"', code)]
    return "\n\n".join([*parts, f"This page is the script `vignettes/{path.name}`.\n"])


def pages(folder: Path, pictures: Path) -> dict[str, str]:
    """By name, in order. The runs draw over the stored `pictures`."""
    paths = sorted(folder.glob("[0-9]*"), key=lambda path: int(path.name.split("_")[0]))
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        texts = pool.map(_page, paths, [pictures] * len(paths))
        return {path.stem: text for path, text in zip(paths, texts, strict=True)}
