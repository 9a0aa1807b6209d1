"""What an answer says, as data, and the one mark for whatever needs action."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

# A warning changes the answer or needs action. An assumption stands in for an input. A note explains.
Severity = Literal["warning", "assumption", "note"]

_MARK = "[!] "


def flagged(text: str) -> str:
    return _MARK + text


def unflagged(text: str) -> str:
    return text.removeprefix(_MARK)


def is_flagged(cell: object) -> bool:
    return isinstance(cell, str) and cell.startswith(_MARK)


class Finding(NamedTuple):
    """`kind` says what it is about, in any wording."""

    kind: str
    severity: Severity
    text: str

    @property
    def is_warning(self) -> bool:
        return self.severity == "warning"

    def __str__(self) -> str:
        return flagged(self.text) if self.is_warning else self.text


def warning(kind: str, text: str) -> Finding:
    return Finding(kind, "warning", text)


def assumption(kind: str, text: str) -> Finding:
    return Finding(kind, "assumption", text)


def note(kind: str, text: str) -> Finding:
    return Finding(kind, "note", text)


def verdict(kind: str, text: str, *, is_bad: bool = False) -> Finding:
    """A headline, or a further sentence of the answer."""
    return warning(kind, text) if is_bad else note(kind, text)


def as_findings(kind: str, texts: Iterable[str]) -> list[Finding]:
    """For sentences that were kept as text."""
    return [warning(kind, unflagged(each)) if is_flagged(each) else note(kind, each) for each in texts]
