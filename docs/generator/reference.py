"""The reference pages. They follow `__all__`, the commands' parser and R's help pages."""

import inspect
from pathlib import Path
from types import ModuleType

import pyphylodyn_lambda as pl
import r_compat

from . import rd

_FIRST = ["fit_mutations", "fit", "fit_trees", "check_resolution", "read_tree", "read_trees"]
_PARTS = ("estimate.Estimate", "growth.Growth", "parts.Draws", "parts.Trace", "parts.Failure")


def _rst(*lines: str) -> str:
    return "\n".join(["```{eval-rst}", *lines, "```\n\n"])


def _entry(module: ModuleType, name: str) -> str:
    thing, path = getattr(module, name), f"{module.__name__}.{name}"
    if inspect.isfunction(thing):
        return _rst(f".. autofunction:: {path}")
    if not inspect.isclass(thing):
        return f"`{name}` is `{thing!r}`.\n\n"
    if issubclass(thing, Exception):
        return _rst(f".. autoexception:: {path}", "   :members:", "   :show-inheritance:")
    # Results are made by the functions, so only a tree shows its constructor.
    heading = f".. autoclass:: {path}{'' if thing is pl.Tree else '()'}"
    return _rst(heading, "   :members:", "   :undoc-members:", "   :inherited-members:")


def _section(name: str) -> str:
    thing = getattr(pl, name)
    if inspect.isclass(thing):
        return "Errors and warnings" if issubclass(thing, Exception) else "Trees and results"
    home = getattr(thing, "__module__", "")
    if "trajectories" in home or "simulators" in home:
        return "phylodyn's simulators and trajectories"
    return "phylodyn's fits, plots and metrics" if ".phylodyn." in home else "Native functions"


def _python() -> str:
    sections: dict[str, str] = {"Native functions": "", "Trees and results": ""}
    for name in dict.fromkeys(_FIRST + sorted(pl.__all__, key=lambda name: name[0] == "_")):
        sections[_section(name)] = sections.get(_section(name), "") + _entry(pl, name)
    for part in _PARTS:
        module, name = part.split(".")
        sections["Trees and results"] += _entry(getattr(pl.results, module), name)
    sections["Errors and warnings"] = sections.pop("Errors and warnings")
    about = "[The interface](../docs/interface.md) says what a tree and `rng` may be."
    body = "".join(f"## {heading}\n\n{text}" for heading, text in sections.items())
    return f"# Python functions\n\n`import pyphylodyn_lambda as pl`. {about}\n\n{body}"


def _bridge() -> str:
    entries = (_entry(r_compat, name) for name in sorted(r_compat.__all__, key=str.swapcase))
    return f"# r_compat\n\n{inspect.getdoc(r_compat)}\n\n{''.join(entries)}"


def _commands() -> str:
    def flags(module: str, program: str) -> str:
        options = f":module: {module}", ":func: _parser", f":prog: {program}", ":nodefault:"
        return _rst(".. argparse::", *(f"   {option}" for option in options))

    return (
        "# Commands\n\n[The interface](../docs/interface.md#the-files) lists their files.\n\n"
        f"## pyphylodyn-lambda\n\n{flags('pyphylodyn_lambda.cli', 'pyphylodyn-lambda')}"
        f"## python -m r_compat\n\n{flags('r_compat.__main__', 'python -m r_compat')}"
    )


def _r() -> str:
    paths = (Path(r_compat.__file__).parent / "rpkg" / "man").glob("*.Rd")
    order = sorted(paths, key=lambda p: ("package" not in p.name, "fit" not in p.name, p.name))
    return "# R functions\n\n" + "".join(rd.markdown(path.read_text("utf-8")) for path in order)


PAGES = {"python": _python, "commands": _commands, "r_compat": _bridge, "r": _r}
