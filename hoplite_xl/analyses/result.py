"""What every analysis returns: a sentence, a few figures and some tables.

The terminal, JSON, DataFrames, formulas and sheets all draw on these, so they cannot disagree.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple

from ..scenario import Scenario
from ..scenario.checks import doubts
from ..scenario.model import position_of
from ..scenario.words import counted, figure

if TYPE_CHECKING:
    import pandas

Value = str | float | bool | None

_NO_CALENDAR = "This is a usual week: the calendar's changes count only in Waiting Lists."


class Column(NamedTuple):
    """`key` names it in JSON and DataFrames, `label` on a sheet. One without a label is not shown.

    Formulas and programs count columns, so they get one that `is_later` than its table at the end.
    """

    key: str
    label: str
    kind: Literal["text", "number", "count", "whole", "percent", "money", "value", "flag"] = "number"
    is_later: bool = False

    @property
    def is_text(self) -> bool:
        return self.kind in ("text", "flag")


@dataclass(frozen=True)
class Table:
    """`total` is shown under the rows, but is not data. A `detail` table is left off the terminal."""

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    total: Sequence[Value] | None = None
    detail: bool = False

    def records(self) -> list[dict[str, Value]]:
        keys = [column.key for column in self.columns]
        return [dict(zip(keys, row, strict=True)) for row in self.rows]

    def shown(self) -> Table:
        """The table without the columns that are for programs only."""
        return self._with([position for position, column in enumerate(self.columns) if column.label])

    def in_released_order(self) -> Table:
        return self._with(sorted(range(len(self.columns)), key=lambda at: self.columns[at].is_later))

    def _with(self, kept: list[int]) -> Table:
        if kept == list(range(len(self.columns))):
            return self
        rows = [[row[position] for position in kept] for row in self.rows]
        total = [self.total[position] for position in kept] if self.total else None
        return Table(self.key, self.title, [self.columns[p] for p in kept], rows, total, self.detail)


class Report(NamedTuple):
    """What sheets, formulas and the terminal take from a result. The public API does not promise it.

    `basis` says in a line what the answer rests on, and `remarks` are all that stands under the headline.
    `asked_of` is the scenario that the question was put to, where the answer is a changed one.
    """

    question: str
    basis: str
    remarks: tuple[str, ...]
    tables: dict[str, Table]
    asked_of: Scenario

    def table(self, name: str) -> Table:
        names = list(self.tables)
        return self.tables[names[position_of(name, names, "table")]]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """An answer. `headline` says it in a sentence, `notes` qualify it, and `table(name)` has the detail."""

    # The key of its sheet in the catalogue of questions.
    _question: ClassVar[str]
    _uses_calendar: ClassVar[bool] = False

    scenario: Scenario
    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        # An answer that builds on another has its doubts already.
        new = [each for each in doubts(self.scenario) if each not in self.notes]
        unused = [_NO_CALENDAR] if self.scenario.calendar and not self._uses_calendar else []
        object.__setattr__(
            self, "notes", (*new, *(each for each in self.notes if each != _NO_CALENDAR), *unused)
        )

    @property
    def headline(self) -> str:
        raise NotImplementedError

    def _figures(self) -> dict[str, Any]:
        """The single values, by their JSON keys."""
        return {}

    def _build_tables(self) -> list[Table]:
        raise NotImplementedError

    @cached_property
    def report(self) -> Report:
        remarks = tuple(filter(None, (self._basis, self.scenario.notes, *self.notes)))
        tables = {table.key: table for table in self._build_tables()}
        return Report(self._question, self._basis, remarks, tables, self._asked_of)

    @property
    def _basis(self) -> str:
        hospital = self.scenario
        beds = sum(ward.beds or 0 for ward in hospital.wards)
        parts = [
            counted(hospital.weeks, "week", 2),
            counted(hospital.theatres or 0, "theatre")
            + f" ({figure(hospital.days)} days of {figure(hospital.sessions_per_day)}"
            + f" x {figure(hospital.session_hours)} hours)",
            counted(hospital.icu_beds or 0, "ICU bed"),
            counted(beds, "ward bed"),
        ]
        if hospital.emergency_patients:
            parts.append(f"{figure(hospital.emergency_patients / hospital.weeks, 1)} emergencies a week")
        if any(unit.ceiling_percent < 100 for unit in hospital.units):
            parts.append("occupancy ceilings")
        return f"{hospital.name}: {', '.join(parts)}."

    @property
    def _asked_of(self) -> Scenario:
        return self.scenario

    @property
    def table_names(self) -> list[str]:
        return list(self.report.tables)

    def table(self, name: str) -> pandas.DataFrame:
        """One of `table_names`, with the columns that `to_dict` has as keys."""
        import pandas

        found = self.report.table(name).in_released_order()
        return pandas.DataFrame([list(row) for row in found.rows], columns=[c.key for c in found.columns])

    def to_dict(self) -> dict[str, Any]:
        """Everything, unrounded, as `--json` prints it."""
        notes = [note for note in (self.scenario.notes, *self.notes) if note]
        tables = {key: table.records() for key, table in self.report.tables.items()}
        return {"scenario": self.scenario.name, "headline": self.headline, "notes": notes} | (
            self._figures() | tables
        )

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.headline}>"
