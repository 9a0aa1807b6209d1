"""Tries each doubt's remedy, to say what it would do and which doubts would be left after it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ..scenario import InputError, Scenario
from ..scenario.words import figure, listed
from .findings import WORRYING_SHARE, Alarm, KeyFigures, ObservedProfile, RowCount
from .mapping.model import RecordMapping
from .model_check import ModelCheck

_MOST_TRIES = 4


class Attempt(NamedTuple):
    """What one mapping makes of the records."""

    scenario: Scenario
    notes: list[str]
    profiles: list[ObservedProfile]
    counts: tuple[RowCount, ...]
    alarms: list[Alarm]
    hours_lost: float
    check: ModelCheck | None
    figures: KeyFigures

    @property
    def symptoms(self) -> set[str]:
        """The kinds of doubt that have no remedy of their own, and may go with another's."""
        is_faulty = self.counts[0].faulty_share > WORRYING_SHARE
        fails = self.check is not None and self.check.passed is False
        return {kind for kind, is_so in (("faulty", is_faulty), ("model-check", fails)) if is_so}


def doubts_in_turn(
    first: Attempt, mapping: RecordMapping, attempt: Callable[[RecordMapping], Attempt]
) -> tuple[list[Alarm], set[str]]:
    """Each doubt as it stands after the remedies for those before it, and the symptoms that outlast them."""
    told: dict[str, Alarm] = {}
    now, tries, at_first = first, 0, {each.finding for each in first.alarms}
    while alarm := next((each for each in now.alarms if each.finding not in told), None):
        told[alarm.finding] = alarm = alarm._replace(is_later=alarm.finding not in at_first)
        if not alarm.settings or (tries := tries + 1) > _MOST_TRIES:
            continue
        try:
            mended = attempt(changed := replace(mapping, **alarm.settings))
        except InputError:  # it needs more of the user, who will be told what
            continue
        told[alarm.finding] = alarm._replace(remedy=f"{_effect(now, mended)} {alarm.remedy}")
        now, mapping = mended, changed
    return list(told.values()), first.symptoms & now.symptoms


def _effect(before: Attempt, after: Attempt) -> str:
    """On the three key figures. Without a period, patients stand in for admissions a week."""
    pairs = list(zip(before.figures, after.figures, strict=True))
    names = ["admissions a week", "the mean stay in days", "beds in use"]
    if None in pairs[0]:
        old, new = (sum(each.episodes for each in one.profiles) for one in (before, after))
        names[0], pairs[0] = "patients", (old, new)
    texts = [["not known" if each is None else figure(each) for each in pair] for pair in pairs]
    changes = [
        f"{name} from {old} to {new}" for name, (old, new) in zip(names, texts, strict=True) if old != new
    ]
    same = [name for name, (old, new) in zip(names, texts, strict=True) if old == new != "not known"]
    if not changes:
        return "Mending this would change none of the three key figures."
    return f"Mending this would take {listed(changes)}{f', with no change in {listed(same)}' * bool(same)}."
