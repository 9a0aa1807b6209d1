"""What the calendar costs as things are: the planned patients lost, and the weeks to make them up."""

from typing import NamedTuple

import numpy

from ... import progress
from ...scenario.words import counted, figure, listed
from ...solving.list_model import ListModel, Queue, week_program
from ...solving.program import TOLERANCE
from ..plan_result import planned
from ..result import Column, Table
from .lists import Numbers
from .outlook import Outlook
from .weeks import LAST_WEEK, USUAL, Stretch

_RECOVERY = (
    "Weeks to recover are the usual weeks that it takes to treat the lost patients with all the room that "
    "new patients leave, while the lists make no other progress. Blank: there is no such room."
)


class Loss(NamedTuple):
    """`weeks_to_recover` is None if there is no room to make the patients up."""

    by_sub_type: Numbers
    weeks_to_recover: int | None

    @property
    def patients(self) -> float:
        return float(self.by_sub_type.sum())


class CalendarCost:
    def __init__(self, outlook: Outlook) -> None:
        self._outlook, self._weeks = outlook, outlook.weeks
        lists, end = outlook.lists, outlook.weeks.stretches[-1].first - 1
        usual = lists.follow([Stretch(1, end, USUAL)], lambda *_: outlook.offered(USUAL))
        fewer = usual.treated - outlook.course(end).treated
        self.losses: dict[Stretch, Loss] = {}
        for each in self._weeks.changed:
            progress.report(0.2 * each.first / end)
            unlisted = (outlook.others(USUAL) - outlook.others(each.changes)) * each.length
            lost = fewer[each.first : each.last + 1].sum(axis=0) + unlisted
            self.losses[each] = self._loss(numpy.where(lost > TOLERANCE * each.length, lost, 0.0))
        self.total = self._loss(sum((each.by_sub_type for each in self.losses.values()), 0 * lists.waiting))

    def _loss(self, lost: Numbers) -> Loss:
        if not lost.any():
            return Loss(lost, 0)
        new = self._outlook.lists.referrals + self._outlook.others(USUAL) * (1 - TOLERANCE)
        pairs = enumerate(zip(lost.tolist(), new.tolist(), strict=True))
        queues = [Queue(at, count, weekly, 0.0) for at, (count, weekly) in pairs if count or weekly]
        model = ListModel(queues, self._outlook.scenario.options)
        model.add(week_program(self._weeks.week(USUAL).room, queues, ()), 1, LAST_WEEK)
        return Loss(lost, model.shortest())

    @property
    def short_weeks(self) -> list[Stretch]:
        """The changed weeks in which the emergencies alone do not fit."""
        return [each for each in self.losses if self._weeks.week(each.changes).lacks]

    @property
    def sentence(self) -> str:
        if not self.losses:
            return ""
        lost, weeks = planned(self._outlook.scenario, self.total.patients), self.total.weeks_to_recover
        if weeks is None:
            said = f"The calendar costs {lost}, and there is no room to make them up."
        elif weeks:
            said = f"The calendar costs {lost}, and {counted(weeks, 'week')} of all spare room to recover."
        else:
            said = "The calendar costs no planned patient." if self._outlook.scenario.planned_types else ""
        if count := sum(each.length for each in self.short_weeks):
            return f"{said} In {counted(count, 'week')} the emergencies alone do not fit.".strip()
        return said or "The emergencies fit in every week of the calendar."

    @property
    def warnings(self) -> list[str]:
        weeks: dict[str, list[Stretch]] = {}
        for each in self.short_weeks:
            weeks.setdefault(self._weeks.week(each.changes).lacks, []).append(each)
        return [
            f"[!] In week{'s' if len(found) > 1 or found[0].length > 1 else ''} "
            f"{listed([each.label for each in found], 4)}, the emergencies alone lack {lacks}."
            for lacks, found in weeks.items()
        ]

    def table(self) -> Table:
        columns = (
            *(Column(key, "") for key in ("first_week", "last_week", "changes", "emergencies_lack")),
            Column("label", "When and what", "text"),
            Column("patients_lost", "Planned patients lost", "count"),
            Column("weeks_to_recover", "Weeks to recover", "whole"),
            Column("emergencies_fit", "Emergencies" if self.short_weeks else "", "flag"),
        )
        rows = []
        for each, loss in self.losses.items():
            changes, lacks = self._weeks.in_words(each.changes), self._weeks.week(each.changes).lacks
            label = f"Week{'s' if each.length > 1 else ''} {each.label}: {changes}"
            status = "[!] do not fit" if lacks else "fit"
            rows.append((*each[:2], changes, lacks, label, loss.patients, loss.weeks_to_recover, status))
        total = (None, None, "", "", "Total", self.total.patients, self.total.weeks_to_recover, "")
        return Table("calendar", "What the calendar costs, as things are", columns, rows, total)

    @property
    def notes(self) -> list[str]:
        lost, label = self.total.by_sub_type.tolist(), self._outlook.scenario.sub_type_label
        most = sorted((at for at, count in enumerate(lost) if count), key=lambda at: -round(lost[at], 6))
        who = listed([f"{figure(lost[at], 1)} of {label(at)}" for at in most], 5)
        return [f"Patients lost: {who}.", _RECOVERY] if most else []
