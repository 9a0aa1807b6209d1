"""An answer as people get it, on a sheet or a terminal: a headline, key figures, warnings, and notes last."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from ..scenario.findings import flagged
from ..scenario.words import figure

MOST_WORDS, MOST_KEY_FIGURES, MOST_WARNINGS = 30, 4, 3

# One part of a headline: its only wording, or several, the fullest first.
Wordings = str | Sequence[str]


def briefly(*parts: Wordings) -> str:
    """The fullest wording that is short enough for a headline. Later parts are shortened first."""
    choices = [[part] if isinstance(part, str) else part or [""] for part in parts]
    wordings = ["".join(each) for each in product(*choices)]
    return next((each for each in wordings if len(each.split()) <= MOST_WORDS), wordings[-1])


class KeyFigure(NamedTuple):
    """It stands for the further sentences of the verdict that are of its `kind`, which are then not shown."""

    label: str
    value: float | str
    caption: str = ""
    needs_action: bool = False
    kind: str = ""

    @property
    def shown(self) -> float | str:
        """To one decimal, or to two where that would read as 0."""
        if isinstance(self.value, str):
            return self.value
        return float(round(self.value, 1) or round(self.value, 2)) + 0.0

    def __str__(self) -> str:
        value = self.shown if isinstance(self.shown, str) else figure(self.shown)
        caption = self.caption if self.caption.startswith("±") else f"({self.caption})" * bool(self.caption)
        text = f"{self.label}: {value} {caption}".strip()
        return flagged(text) if self.needs_action else text


class Brief(NamedTuple):
    """`about` names the hospital. The gravest of the `warnings` come first."""

    headline: str
    about: str = ""
    key_figures: Sequence[KeyFigure] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()

    @property
    def first_warnings(self) -> list[str]:
        """The last of them points to any others, which lead the notes."""
        first = list(self.warnings[:MOST_WARNINGS])
        if others := len(self.warnings) - len(first):
            first[-1] += f" ({others:,} more {'is' if others == 1 else 'are'} under Notes.)"
        return first

    @property
    def first_part(self) -> str:
        """As plain text, for a dialog."""
        figures = "\n".join(map(str, self.key_figures))
        return "\n\n".join(filter(None, [self.headline, figures, *self.first_warnings]))

    @property
    def later_warnings(self) -> list[str]:
        return [f"Warning: {each}" for each in self.warnings[MOST_WARNINGS:]]

    @property
    def last_notes(self) -> list[str]:
        return [*self.later_warnings, *self.notes]
