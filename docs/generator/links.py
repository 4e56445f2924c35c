"""Finds what is broken in the built pages, as a browser without a network would meet it."""

from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class _Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors, self.targets = {"", "top"}, list[tuple[str, str]]()
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.anchors |= {value for name, value in attrs if name == "id" and value}
        self.targets += [(tag, value) for name, value in attrs if name in ("href", "src") and value]


def broken(site: Path) -> Iterator[str]:
    pages = {path.resolve(): _Page(path) for path in site.rglob("*.html")}
    for path, page in pages.items():
        for tag, target in page.targets:
            url = urlsplit(target)
            file = (path.parent / unquote(url.path)).resolve() if url.path else path
            if url.scheme or url.netloc:
                fine = tag == "a"
            else:
                anchored = file not in pages or unquote(url.fragment) in pages[file].anchors
                fine = file.is_file() and file.is_relative_to(site.resolve()) and anchored
            if not fine:
                yield f"{path.relative_to(site.resolve())}: {target} does not open offline"
