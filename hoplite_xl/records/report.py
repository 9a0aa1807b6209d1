"""The result of an import: the scenario, what it rests on, and what became of every row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..analyses.brief import KeyFigure
from ..analyses.result import Column, Result, Table, Value
from ..reading.runs import runs
from ..scenario.findings import Finding, verdict, warning
from ..scenario.words import counted, figure
from .findings import Alarm, KeyFigures, ObservedProfile, RowCount
from .model_check import ModelCheck

_LONGEST_CELL = 150
_LONGEST_LIST = 60


_MEANS = (
    Column("episodes", "Episodes", "whole"),
    Column("theatre_hours", "Theatre (hours)"),
    Column("icu_hours", "ICU (hours)"),
    Column("ward_hours", "Ward (hours)"),
)
_TYPE = Column("type", "Patient type", "text")


@dataclass(frozen=True, eq=False, repr=False)
class Imported(Result):
    """A scenario built from records. `rows_read` is `rows_used` plus `rows_rejected`."""

    _question = "import"

    _profiles: tuple[ObservedProfile, ...]
    _counts: tuple[RowCount, ...]
    _alarms: tuple[Alarm, ...]
    _symptoms: frozenset[str]
    _hours_lost: float
    _mapping_notes: str | None
    _check: ModelCheck | None
    _totals: KeyFigures

    @property
    def rows_read(self) -> int:
        return self._counts[0].read

    @property
    def rows_used(self) -> int:
        return self._counts[0].used

    @property
    def rows_rejected(self) -> int:
        """Every row that is not used: the faulty ones, and those that the mapping leaves out."""
        return self._counts[0].rejected

    @property
    def episodes(self) -> int:
        return round(sum(profile.episodes for profile in self._profiles))

    @property
    def headline(self) -> str:
        return self.said.verdict[0].text

    def _verdict(self) -> Iterator[Finding]:
        rows, hospital, check = self._counts[0], self.scenario, self._check
        doubts = [
            warning("doubt", f"{'After that: ' * alarm.is_later}{alarm.finding} {alarm.remedy}")
            for alarm in self._alarms
        ]
        if "faulty" in self._symptoms:
            share = figure(100 * rows.faulty_share, 0)
            said = f"With {share}% faulty, the results may be wrong: see the reasons."
            doubts.append(warning("faulty", said))
        if check and "model-check" in self._symptoms:
            said = f"The model fails its check against the records in {check.where_failed}: see below."
            doubts.append(warning("model-check", f"{said} {check.varying_volume}".strip()))
        types = (
            f"{counted(len(hospital.types), 'patient type')} and {counted(len(self._profiles), 'sub type')}"
        )
        what = f"{counted(self.episodes, 'episode')} in {types}"
        is_blank = None in (hospital.theatres, hospital.icu_beds, *(ward.beds for ward in hospital.wards))
        if doubts:
            said = (
                f"Check this import of {what} before you use it: {counted(len(doubts), 'doubt')} "
                f"{'follow' if doubts[1:] else 'follows'}."
            )
        else:
            said = f"Imported {what}{', but beds or theatres are blank and must be filled in' * is_blank}."
        yield verdict("import", said, is_bad=bool(doubts))
        yield from doubts
        if is_blank and doubts:
            yield verdict("blank", "Beds or theatres are blank and must be filled in.", is_bad=True)
        left_out = rows.rejected - rows.faulty
        split = f" ({rows.faulty:,} faulty, {left_out:,} left out)" if left_out else ""
        used = f"{rows.used:,} used, {rows.rejected:,} rejected{split}"
        yield verdict("rows", f"Of {counted(rows.read, 'row')} read: {used}.")

    def _key_figures(self) -> Iterator[KeyFigure]:
        labels = ("Admissions a week", "Mean stay in days", "Beds in use, on average")
        for label, value in zip(labels, self._totals, strict=True):
            lacking = "set first_day and last_day" * (
                self._totals.admissions_a_week is None and label != labels[1]
            )
            yield KeyFigure(
                label, value or "Not known", "hold this against what you know" if value else lacking
            )
        rows = self._counts[0]
        caption = (
            f"of {rows.read:,}, with {rows.faulty:,} faulty and {rows.rejected - rows.faulty:,} left out"
        )
        yield KeyFigure("Rows used", rows.used, caption, kind="rows")

    @property
    def _basis(self) -> str:
        return f"{self.scenario.name}: imported from {' and '.join(each.table for each in self._counts)}."

    def without_timetable(self) -> "Imported":
        """For a workbook that is older than the Timetable sheet."""
        if not any(each.timetable for each in self.scenario.types):
            return self
        types = tuple(replace(each, timetable=()) for each in self.scenario.types)
        note = "The records' timetable is left out, as this workbook has no sheet for it. A new workbook has."
        notes = (*map(str, self.said.findings), note)
        return replace(self, scenario=replace(self.scenario, types=types), notes=notes)

    @property
    def _own_notes(self) -> str | None:
        """What the scenario's notes carry from the import is said here already."""
        return self._mapping_notes

    def _figures(self) -> dict[str, Any]:
        faulty = self._counts[0].faulty
        return {
            "rows_read": self.rows_read,
            "rows_used": self.rows_used,
            "rows_rejected": self.rows_rejected,
            "rows_faulty": faulty,
            "rows_left_out": self.rows_rejected - faulty,
            "episodes": self.episodes,
            **self._totals._asdict(),
            "hours_lost_percent": 100 * self._hours_lost,
            "check_passed": self._check and self._check.passed,
            "check_held_back": self._check and self._check.is_held_back,
        }

    def _build_tables(self) -> list[Table]:
        checked = self._check.tables if self._check else []
        return [
            self._files(),
            self._rejections(),
            *checked,
            self._types(),
            self._sub_types(),
            self._ward_options(),
        ]

    def _files(self) -> Table:
        counts = [Column(f"rows_{each}", f"Rows {each}", "whole") for each in ("read", "used", "rejected")]
        rows = [(each.table[:_LONGEST_CELL], each.read, each.used, each.rejected) for each in self._counts]
        return Table("files", "Rows", [Column("file", "File", "text"), *counts], rows)

    def _rejections(self) -> Table:
        columns = [
            Column("file", "File" if len(self._counts) > 1 else "", "text"),
            Column("reason", "Reason", "text"),
            Column("kind", "Kind", "text"),
            Column("rows", "Rows", "whole"),
            Column("first_rows", "Row numbers", "text"),
        ]
        rows: list[Sequence[Value]] = [
            (
                count.table[:_LONGEST_CELL],
                each.reason,
                "left out" if each.by_choice else "faulty",
                len(each.rows),
                row_numbers_text(each.rows),
            )
            for count in self._counts
            for each in count.rejections
        ]
        return Table("rejections", "Rejected rows", columns, rows)

    def _types(self) -> Table:
        sums: dict[str, list[float]] = {}
        for each in self._profiles:
            amounts = [
                each.episodes * mean for mean in (1, each.theatre_hours, each.icu_hours, each.ward_hours)
            ]
            sums[each.type] = [a + b for a, b in zip(sums.get(each.type, [0] * 4), amounts, strict=True)]
        rows: list[list[Value]] = [
            [name, count, *(h / count for h in hours)] for name, (count, *hours) in sums.items()
        ]
        return Table("types", "Means by patient type", [_TYPE._replace(key="name"), *_MEANS], rows)

    def _sub_types(self) -> Table:
        has_revenue = any(each.revenue is not None for each in self._profiles)
        columns = [
            _TYPE,
            Column("name", "Sub type", "text"),
            *_MEANS,
            Column("revenue", "Revenue" if has_revenue else "", "money"),
            Column("few_episodes", "", "flag"),
            Column("outlier", "", "flag"),
            Column("flags", "Take care", "text"),
        ]
        rows = [(*each[:7], each.is_few, bool(each.swayed), each.flags) for each in self._profiles]
        return Table("sub_types", "Means by sub type", columns, rows)

    def _ward_options(self) -> Table:
        names = [_TYPE, Column("sub_type", "Sub type", "text"), Column("ward", "Ward", "text")]
        columns = [*names, _MEANS[0], Column("hours", "Time in all (hours)")]
        rows = [(each.type, each.name, *use) for each in self._profiles for use in each.wards]
        return Table("ward_options", "Wards used", columns, rows, detail=True)

    def to_dict(self) -> dict[str, Any]:
        """As any result, and each of `rejections` has all of its `row_numbers`."""
        found = super().to_dict()
        rejections = (each for count in self._counts for each in count.rejections)
        for record, each in zip(found["rejections"], rejections, strict=True):
            record["row_numbers"] = list(each.rows)
        return found


def row_numbers_text(rows: Sequence[int]) -> str:
    """For instance "4, 7 to 9, 15 and 120 more", short enough for a cell."""
    parts: list[str] = []
    shown = 0
    for first, last in runs(rows):
        parts.append(str(first) if first == last else f"{first} to {last}")
        shown += last - first + 1
        if len(", ".join(parts)) > _LONGEST_LIST:
            break
    return ", ".join(parts) + (f" and {len(rows) - shown:,} more" if shown < len(rows) else "")
