"""Text from a user's file, however it was compressed or encoded."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import zlib
from collections.abc import Generator, Iterable
from contextlib import ExitStack
from typing import Any

from ...errors import TreeError

MAX_CHARACTERS = 10**9
_CHUNK = 1 << 20
_PACKED: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ": lzma.open, b"BZh": bz2.open}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LATIN = "pyphylodyn_lambda.latin1"


def _as_latin1(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error(_LATIN, _as_latin1)


def _encoding(head: bytes) -> str:
    for mark, name in _MARKS.items():
        if head.startswith(mark):
            return name
    # UTF-16 without a mark shows as a zero beside each ASCII character.
    if len(head) >= 4 and 0 in (head[0], head[1]) and 0 in (head[2], head[3]):
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def file_chunks(path: str | os.PathLike[str]) -> Generator[str, None, None]:
    """The file's text in pieces, with every line end as a newline."""
    try:
        with ExitStack() as stack:
            stream: Any = stack.enter_context(open(os.path.expanduser(path), "rb"))
            head = stream.peek(8)
            for magic, unpack in _PACKED.items():
                if head.startswith(magic):
                    stream = stack.enter_context(unpack(stream))
            text = io.TextIOWrapper(stream, _encoding(stream.peek(4)), errors=_LATIN)
            stack.enter_context(text)
            while chunk := text.read(_CHUNK):
                yield chunk
    except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile) as error:
        raise TreeError(f"the compressed file is damaged or cut short ({error})") from error
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise TreeError(f"the file cannot be read: {reason}") from error


def text_chunks(text: str) -> Generator[str, None, None]:
    stream = io.StringIO(text.removeprefix("\ufeff"), newline=None)
    while chunk := stream.read(_CHUNK):
        yield chunk


def check_length(characters: int) -> None:
    if characters > MAX_CHARACTERS:
        raise TreeError("one tree is over the limit of 1 GB unpacked; strip its annotations")


def joined(chunks: Iterable[str]) -> str:
    parts, size = [], 0
    for chunk in chunks:
        check_length(size := size + len(chunk))
        parts.append(chunk)
    return "".join(parts)
