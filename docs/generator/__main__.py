"""Build the manual in site/, from the Markdown, the vignettes' runs and the docstrings."""

import argparse
import re
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

from . import links, reference, vignettes

_HERE = Path(__file__).parent
_ROOT = _HERE.parent.parent
_CONTENTS = {
    "Learn": ["vignettes/index", "docs/uncertain-trees"],
    "Topics": [
        f"docs/{name}"
        for name in (
            "mutations",
            "long-runs",
            "superspreading",
            "dispersion",
            "findings",
            "model",
            "phylodyn",
            "r",
        )
    ],
    "Your data": [
        f"docs/{name}" for name in ("check-data", "alignments", "dates", "tree-files", "warnings")
    ],
    "Evidence": ["docs/figures", "docs/paper"],
    "Reference": [
        "docs/interface",
        *(f"reference/{n}" for n in reference.PAGES),
        "docs/development",
    ],
}


def _toctree(caption: str, pages: list[str]) -> str:
    options = ":hidden:\n" + f":caption: {caption}\n" * bool(caption)
    return "\n```{toctree}\n" + options + "\n" + "\n".join(pages) + "\n```\n"


def _for_site(markdown: str) -> str:
    """In the repository a link leads to a script or a README, and here to its page."""
    markdown = re.sub(r"(\]\((?:\S*/)?\d+_\w+)\.(?:py|R)\)", r"\1.md)", markdown)
    return markdown.replace("README.md)", "index.md)")


def _stage(source: Path) -> None:
    shutil.copytree(_ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns("generator"))
    shutil.copytree(_ROOT / "vignettes" / "pictures", source / "vignettes" / "pictures")
    shutil.copy(_ROOT / "CITATION.cff", source)
    pages = {f"docs/{path.name}": path.read_text("utf-8") for path in _ROOT.glob("docs/*.md")}
    pages["index.md"] = (_ROOT / "README.md").read_text("utf-8")
    pages["index.md"] += "".join(_toctree(*part) for part in _CONTENTS.items())
    ran = vignettes.pages(_ROOT / "vignettes", source / "vignettes" / "pictures")
    pages |= {f"vignettes/{name}.md": text for name, text in ran.items()}
    pages["vignettes/index.md"] = (_ROOT / "vignettes" / "README.md").read_text("utf-8")
    pages["vignettes/index.md"] += _toctree("", list(ran))
    pages |= {f"reference/{name}.md": make() for name, make in reference.PAGES.items()}
    (source / "reference").mkdir()
    for name, text in pages.items():
        (source / name).write_text(_for_site(text), "utf-8")


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        source, built, site = Path(scratch, "source"), Path(scratch, "built"), _ROOT / "site"
        _stage(source)
        options = ["--quiet", "--fail-on-warning", "--conf-dir", _HERE, "--doctree-dir", scratch]
        if status := build_main([*map(str, [*options, source, built])]):
            return status
        if broken := list(links.broken(built)):
            print(*broken, sep="\n", file=sys.stderr)
            return 1
        shutil.rmtree(site, ignore_errors=True)
        shutil.copytree(built, site)
    print("Open site/index.html.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
