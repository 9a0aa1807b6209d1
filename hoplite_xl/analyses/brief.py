"""An answer as people get it, on a sheet or a terminal: a headline, key figures, warnings, and notes last."""

from collections.abc import Sequence
from typing import NamedTuple

from ..scenario.findings import flagged
from ..scenario.words import counted, decimals_for, figure

MOST_WORDS, MOST_KEY_FIGURES, MOST_WARNINGS = 30, 4, 3


def briefly(*wordings: str) -> str:
    """The first of these sentences that is short enough for a headline. The last must fit any names."""
    return next((each for each in wordings if len(each.split()) <= MOST_WORDS), wordings[-1])


class KeyFigure(NamedTuple):
    """It stands for the further sentences of the verdict that are of its `kind`, which are then not shown."""

    label: str
    value: float | str
    caption: str = ""
    needs_action: bool = False
    kind: str = ""
    is_whole: bool = False

    @property
    def shown(self) -> float | str:
        """To one decimal, or to two where that would read as 0. If it `is_whole`, only few have one."""
        if isinstance(self.value, str):
            return self.value
        decimals = decimals_for(self.value) if self.is_whole else 1
        return float(round(self.value, decimals) or round(self.value, 2)) + 0.0

    def __str__(self) -> str:
        value = self.shown if isinstance(self.shown, str) else figure(self.shown)
        text = f"{self.label}: {value} ({self.caption})" if self.caption else f"{self.label}: {value}"
        return flagged(text) if self.needs_action else text


class Brief(NamedTuple):
    """`about` names the hospital. The gravest of the `warnings` come first.

    The `context` is needed to read the answer, but asks for no action, so it is never red.
    """

    headline: str
    about: str = ""
    key_figures: Sequence[KeyFigure] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    context: Sequence[str] = ()

    @property
    def first_warnings(self) -> list[str]:
        """The last of them points to any others, which lead the notes."""
        first = list(self.warnings[:MOST_WARNINGS])
        if others := len(self.warnings) - len(first):
            first[-1] += f" (The Notes have {counted(others, 'more warning')}.)"
        return first

    @property
    def first_context(self) -> list[str]:
        """As much as the warnings leave room for."""
        return list(self.context[: MOST_WARNINGS - len(self.first_warnings)])

    @property
    def first_part(self) -> str:
        """As plain text, for a dialog."""
        figures = "\n".join(map(str, self.key_figures))
        return "\n\n".join(filter(None, [self.headline, figures, *self.first_warnings, *self.first_context]))

    @property
    def left_over(self) -> list[str]:
        """The warnings and the context for which the top has no room."""
        warnings = [f"Warning: {each}" for each in self.warnings[MOST_WARNINGS:]]
        return [*warnings, *self.context[len(self.first_context) :]]

    @property
    def last_notes(self) -> list[str]:
        return [*self.left_over, *self.notes]
