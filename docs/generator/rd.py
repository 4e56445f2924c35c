"""The R package's help pages as Markdown. R's own converter would make the manual need R."""

import re
import textwrap
from collections.abc import Iterator


def _macros(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each outermost macro, with the contents of its braces."""
    depth = start = 0
    name, groups = "", list[str]()
    for token in re.finditer(r"\\[a-zA-Z]+|[{}]", text):
        if token[0] == "{":
            start, depth = start if depth else token.end(), depth + 1
        elif token[0] == "}":
            if not (depth := depth - 1):
                groups.append(text[start : token.start()])
                if text[token.end() : token.end() + 1] != "{":
                    yield name, groups
        elif not depth:
            name, groups = token[0][1:], []


def _prose(text: str) -> str:
    text = re.sub(r"\\link(?:\[.*?\])?\{(.*?)\}", r"\1", " ".join(text.split()))
    text = re.sub(r"\\code\{(.*?)\}", r"`\1`", text)
    if unknown := re.search(r"\\[a-zA-Z]+", text):
        raise ValueError(f"the manual cannot show {unknown[0]} in: {text}")
    return text


def _code(text: str) -> str:
    text = re.sub(r"\\method\{(.*?)\}\{(.*?)\}(.*)", r"\1\3  # for a \2", text)
    return f"```r\n{textwrap.dedent(text).strip()}\n```"


def markdown(rd: str) -> str:
    macros = list(_macros(rd))
    names = [groups[0] for name, groups in macros if name == "alias" and "." not in groups[0]]
    parts = []
    for name, (first, *rest) in macros:
        if name == "title":
            parts += [f"## {_prose(first)}", ", ".join(f"`{each}`" for each in names)]
        elif name == "description":
            parts.append(_prose(first))
        elif name == "usage":
            parts.append(_code(first))
        elif name == "examples":
            parts += ["**Example**", _code(first)]
        elif name == "arguments":
            rows = (f"| `{key}` | {_prose(text)} |" for _, (key, text) in _macros(first))
            parts.append("\n".join(["| Argument | Meaning |", "| --- | --- |", *rows]))
        elif name in ("value", "section"):
            parts.append(
                f"**{first}.** {_prose(rest[0])}" if rest else f"**Value.** {_prose(first)}"
            )
        elif name not in ("name", "alias", "docType"):
            raise ValueError(f"the manual cannot show \\{name} in the help of {names[0]}")
    return "\n\n".join(parts) + "\n\n"
