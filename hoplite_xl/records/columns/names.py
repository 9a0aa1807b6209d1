"""Columns of names, as codes."""

import re
from collections.abc import Collection

from ...scenario.fields import Field
from ...scenario.words import fold, is_subtotal_label, is_total_label, tidy
from ..arrays import BLANK_WORDS, Mask, Names

_NAME = Field("name", "name", "text", longest=190)  # short enough to name a ward after it
_NO_VALUE = frozenset(BLANK_WORDS) - {"NA"}  # NA can be a ward or a specialty
_SWALLOWED_ROWS = re.compile(r"\n.*[,;\t|]")
_ERROR_VALUE = re.compile(r"#[A-Z/0]+[!?]")
_DRG_VARIANT = re.compile(r"([A-Z]\d\d|\d{3})[A-D](?![^\W_]).*", re.IGNORECASE)
_ALL = re.compile(
    r"all( (specialt|specialit|drg|hrg|ward|type|age|admission|patient|month|hospital)\w*)?|persons"
)
_MAY_BE_A_TOTAL = re.compile(r"\b(all|(sub)?totals?|overall|combined|both|sum|persons)\b", re.IGNORECASE)


def names_in(written: Names) -> tuple[Names, Mask]:
    """The names tidied, and the rows whose cell cannot be a name."""
    unreadable = written.where(_is_unreadable)
    return written.renamed(lambda text: "" if tidy(text) in _NO_VALUE else tidy(text)), unreadable


def _is_unreadable(text: str) -> bool:
    return bool(_SWALLOWED_ROWS.search(text) or _ERROR_VALUE.fullmatch(text) or _NAME.complaint(tidy(text)))


def is_total(label: str, others: Collection[str] = ()) -> bool:
    """A label such as "Eyes Total" is one only beside "Eyes": a "Hip replacement, total" is an operation."""
    whose = re.sub(r"\b(sub[ -]?)?totals?\b|overall|whole hospital", "", fold(label)).strip(" -–:,")
    is_subtotal = is_subtotal_label(label) and (not whose or whose in others)
    return is_subtotal or is_total_label(label) or _ALL.fullmatch(fold(label)) is not None


def may_be_a_total(label: str) -> bool:
    return _MAY_BE_A_TOTAL.search(label) is not None


def adjacent_drg(label: str) -> str:
    """B66 for B66A, with or without a description. Any other label stays as it is."""
    found = _DRG_VARIANT.fullmatch(label)
    return found[1].upper() if found else label
