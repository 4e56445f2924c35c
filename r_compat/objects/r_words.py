"""Our messages in R's words."""

import re

_WORDS = [
    (re.compile(pattern), words)
    for pattern, words in (
        (r" \((?:--[a-z-]+(?:, )?)+\)| \(fit-mutations\)|, --[a-z-]+(?=\))", ""),
        (r"\bNone\b", "NULL"),
        (r"\bTrue\b", "TRUE"),
        (r"\bFalse\b", "FALSE"),
        (r"\bnan\b", "NA"),
        (r'\{"region": "Europe"\}', 'list(region = "Europe")'),
        (r"\bmapping\b", "named list"),
        (r"\bDataFrame\b", "data frame"),
        (r"\ba Tree\b", "a phylo"),
        (r"\ban iterable\b", "a list"),
        (r"\btip_label\b", "tip.label"),
        (r"\bgrid_len\b", "grid.len"),
        (r"not (?:float|int)\b", "not a number"),
        (r"not bool\b", "not a logical"),
        (r"not (?:str|Text)\b", "not a string"),
        (r"not NoneType\b", "not NULL"),
        (r"not (?:ndarray|Annotated|list)\b", "not a vector"),
        (r"not (?:Record|RList|dict)\b", "not a list"),
        (r"not <\w+Array>.*", "not NA"),
        (r"\barray\(\[([^\]]*)\]\)", r"c(\1)"),
    )
]
# Users' own text is quoted, and must stay as it is.
_QUOTED = re.compile(r"""((?<![\w])'(?:[^'\\]|\\.)*'(?!\w))""")


def in_r_words(text: str) -> str:
    parts = _QUOTED.split(text)
    for pattern, words in _WORDS:
        parts[::2] = [pattern.sub(words, part) for part in parts[::2]]
    return "".join(parts)
