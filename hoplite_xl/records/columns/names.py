"""Columns of names, as codes."""

import re

from ...scenario.fields import Field
from ...scenario.words import tidy
from ..arrays import BLANK_WORDS, Mask, Names

_NAME = Field("name", "name", "text", longest=190)  # short enough to name a ward after it
_NO_VALUE = frozenset(BLANK_WORDS) - {"NA"}  # NA can be a ward or a specialty
_SWALLOWED_ROWS = re.compile(r"\n.*[,;\t|]")
_ERROR_VALUE = re.compile(r"#[A-Z/0]+[!?]")
_DRG_VARIANT = re.compile(r"([A-Z]\d\d|\d{3})[A-D](?![^\W_]).*", re.IGNORECASE)


def names_in(written: Names) -> tuple[Names, Mask]:
    """The names tidied, and the rows whose cell cannot be a name."""
    unreadable = written.where(_is_unreadable)
    return written.renamed(lambda text: "" if tidy(text) in _NO_VALUE else tidy(text)), unreadable


def _is_unreadable(text: str) -> bool:
    return bool(_SWALLOWED_ROWS.search(text) or _ERROR_VALUE.fullmatch(text) or _NAME.complaint(tidy(text)))


def adjacent_drg(label: str) -> str:
    """B66 for B66A, with or without a description. Any other label stays as it is."""
    found = _DRG_VARIANT.fullmatch(label)
    return found[1].upper() if found else label
