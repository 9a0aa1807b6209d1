"""What every analysis returns: a sentence, a few figures and some tables.

The terminal, JSON, DataFrames, formulas and sheets all draw on these, so they cannot disagree.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple

from ..collector import collector_paused
from ..scenario import Scenario
from ..scenario.checks import doubts
from ..scenario.findings import Finding, as_findings, note, verdict
from ..scenario.words import counted, listed, position_of, whole
from .brief import Brief, KeyFigure

if TYPE_CHECKING:
    import pandas

Value = str | float | bool | None

_NO_CALENDAR = note(
    "calendar",
    "These results are for a normal week, without the winter or the closures on the Calendar sheet.",
)
# A doubt about the inputs puts the whole answer in doubt, so it comes before the other warnings.
_DOUBTS = ("other-reading", "observed", "own", "reading", "doubt")
# These stand on most answers of a hospital, so they give way to an answer's own.
_STANDING = ("does-not-fit", "outliers", "unstaffed")
# Unless they are warnings, these follow the warnings at the top, in this order.
_CONTEXT = ("role", *_STANDING, "no-rhythm", "context")
# A sheet cuts a longer line about the hospital short, so its notes have it too.
_LONGEST_ABOUT = 85


class Column(NamedTuple):
    """`key` names it in JSON and DataFrames, `label` on a sheet. One without a label is not shown.

    Formulas and programs count columns, so they get one that `is_later` than its table at the end.
    """

    key: str
    label: str
    kind: Literal["text", "number", "count", "whole", "percent", "money", "value", "flag"] = "number"
    is_later: bool = False

    def of(self, value: Callable[[Any], Value], total: Value = None) -> Filled:
        """`value` gives the cell of a row's item."""
        return Filled(self, value, total)

    def summing(self, value: Callable[[Any], float | None]) -> Filled:
        return Filled(self, value, is_summed=True)

    @property
    def is_text(self) -> bool:
        return self.kind in ("text", "flag")


class Filled(NamedTuple):
    """A column that knows how to get its values."""

    column: Column
    value: Callable[[Any], Value]
    total: Value = None
    is_summed: bool = False


def inserted(columns: Sequence[Filled], before: str, *new: Filled) -> list[Filled]:
    """The columns, with new ones before that of this key."""
    at = [each.column.key for each in columns].index(before)
    return [*columns[:at], *new, *columns[at:]]


@dataclass(frozen=True)
class Table:
    """`total` is shown under the rows, but is not data. A `detail` table is left off the terminal."""

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    total: Sequence[Value] | None = None
    detail: bool = False

    @classmethod
    def of(
        cls, key: str, title: str, items: Iterable[Any], columns: Sequence[Filled], detail: bool = False
    ) -> Table:
        """A row for each item, and totals if any column has one."""
        items = list(items)
        cells: list[list[Any]] = [[each.value(item) for item in items] for each in columns]
        total = [
            math.fsum(filter(None, own)) if each.is_summed else each.total
            for each, own in zip(columns, cells, strict=True)
        ]
        rows, has_total = list(zip(*cells, strict=True)), any(each is not None for each in total)
        return cls(key, title, [each.column for each in columns], rows, total if has_total else None, detail)

    def records(self) -> list[dict[str, Value]]:
        keys = [column.key for column in self.columns]
        return [dict(zip(keys, row, strict=True)) for row in self.rows]

    def shown(self) -> Table:
        """The table without the columns that are for programs only."""
        return self._with([position for position, column in enumerate(self.columns) if column.label])

    def only(self, keys: Iterable[str]) -> Table:
        """Those of these columns that it has, in this order. Of "a|b", the first."""
        at = {column.key: position for position, column in enumerate(self.columns)}
        found = ([at[key] for key in each.split("|") if key in at] for each in keys)
        return self._with([positions[0] for positions in found if positions])

    def in_released_order(self) -> Table:
        return self._with(sorted(range(len(self.columns)), key=lambda at: self.columns[at].is_later))

    def _with(self, kept: list[int]) -> Table:
        if kept == list(range(len(self.columns))):
            return self
        rows = [[row[position] for position in kept] for row in self.rows]
        total = [self.total[position] for position in kept] if self.total else None
        return Table(self.key, self.title, [self.columns[p] for p in kept], rows, total, self.detail)


class Said(NamedTuple):
    """An answer in words, which other answers quote. The verdict's first sentence is the headline."""

    verdict: tuple[Finding, ...]
    findings: tuple[Finding, ...]

    @property
    def remarks(self) -> tuple[Finding, ...]:
        """All but the headline."""
        return *self.verdict[1:], *self.findings

    @property
    def warnings(self) -> list[Finding]:
        return [each for each in self.remarks if each.is_warning]

    def sentences(self, *kinds: str) -> str:
        """Those of the verdict that are of these kinds."""
        return " ".join(each.text for each in self.verdict if each.kind in kinds)


class Report(NamedTuple):
    """What sheets, formulas and the terminal take from a result. The public API does not promise it.

    `basis` says in a line what the answer rests on.
    `asked_of` is the scenario that the question was put to, where the answer is a changed one.
    """

    question: str
    basis: str
    brief: Brief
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
    # Kinds of findings that do not bear on this answer. Only programs get them.
    _beside_the_point: ClassVar[tuple[str, ...]] = ()
    # Kinds of its verdict's sentences that stand at the top, even where they need no action.
    _at_the_top: ClassVar[tuple[str, ...]] = ()

    scenario: Scenario
    notes: tuple[str, ...]
    _found: tuple[Finding, ...] = field(init=False)

    def __post_init__(self) -> None:
        unused = [_NO_CALENDAR] if self.scenario.calendar and not self._uses_calendar else []
        # An answer that builds on another has some of these already.
        own = [each for each in self._findings() if each != _NO_CALENDAR]
        found = tuple({each.text: each for each in (*doubts(self.scenario), *own, *unused)}.values())
        object.__setattr__(self, "_found", found)
        object.__setattr__(self, "notes", tuple(map(str, self.said.remarks)))

    def _findings(self) -> Iterable[Finding]:
        return as_findings(self._question, self.notes)

    def _verdict(self) -> Iterable[Finding]:
        return [verdict(self._question, self.headline)]

    @property
    def headline(self) -> str:
        raise NotImplementedError

    @cached_property
    def said(self) -> Said:
        return Said(tuple(self._verdict()), self._found)

    def _figures(self) -> dict[str, Any]:
        """The single values, by their JSON keys."""
        return {}

    def _key_figures(self) -> Iterable[KeyFigure]:
        """Up to four. Which they are depends on the inputs alone, so that each keeps its cell."""
        return ()

    def _build_tables(self) -> list[Table]:
        raise NotImplementedError

    @cached_property
    @collector_paused()
    def report(self) -> Report:
        tables = {table.key: table for table in self._build_tables()}
        return Report(self._question, self._basis, self._brief(), tables, self._asked_of)

    def _shown_remarks(self) -> Iterable[Finding]:
        return (each for each in self.said.remarks if each.kind not in self._beside_the_point)

    def _gravity(self, found: Finding) -> int:
        if found.kind in _DOUBTS:
            return -(found.kind in _DOUBTS[:2])
        return (
            2 + _STANDING.index(found.kind)
            if found.kind in _STANDING and found not in self.said.verdict
            else 1
        )

    def _brief(self) -> Brief:
        key_figures, own = tuple(self._key_figures()), as_findings("own", filter(None, [self._own_notes]))
        kinds = {each.kind for each in key_figures}
        covered = [each for each in self.said.verdict if each.kind in kinds]
        remarks = [*own, *(each for each in self._shown_remarks() if each not in covered)]
        warnings = sorted((each for each in remarks if each.is_warning), key=self._gravity)
        about = ". ".join([self.scenario.name, *(each.text for each in own if not each.is_warning)])
        others = [e for e in remarks if not e.is_warning and (e not in own or len(about) > _LONGEST_ABOUT)]
        context = [e.text for e in others if e.kind in self._at_the_top and e in self.said.verdict]
        context += [each.text for kind in _CONTEXT for each in others if each.kind == kind]
        notes = [each.text for each in others if each.text not in context]
        return Brief(
            self.headline, about, key_figures, [e.text for e in warnings], [*notes, self._basis], context
        )

    @property
    def _own_notes(self) -> str | None:
        return self.scenario.notes

    @property
    def _basis(self) -> str:
        hospital = self.scenario
        sessions = (
            f"{counted(hospital.sessions_per_day, 'session', 2)} of "
            f"{counted(hospital.session_hours, 'hour', 2)}"
        )
        parts = [
            f"{counted(hospital.theatres or 0, 'theatre')} ({counted(hospital.days, 'day', 2)} a week, with "
            f"{sessions})",
            counted(hospital.icu_beds or 0, "ICU bed"),
            counted(sum(ward.beds or 0 for ward in hospital.wards), "ward bed"),
        ]
        if hospital.emergency_patients:
            parts.append(f"{whole(hospital.emergency_patients / hospital.weeks)} emergencies a week")
        if any(unit.ceiling_percent < 100 for unit in hospital.units):
            parts.append("occupancy ceilings")
        return f"{hospital.name}, over {counted(hospital.weeks, 'week', 2)}: {listed(parts)}."

    @property
    def _asked_of(self) -> Scenario:
        return self.scenario

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """Every figure is also an attribute, under its JSON name."""
            if name[0] != "_" and not hasattr(type(self), name) and name in (figures := self._figures()):
                return figures[name]
            return object.__getattribute__(self, name)

        def __dir__(self) -> list[str]:
            return sorted({*super().__dir__(), *self._figures()})

    @property
    def table_names(self) -> list[str]:
        return list(self.report.tables)

    def table(self, name: str) -> pandas.DataFrame:
        """One of `table_names`, with the columns that `to_dict` has as keys."""
        import pandas

        found = self.report.table(name).in_released_order()
        return pandas.DataFrame([list(row) for row in found.rows], columns=[c.key for c in found.columns])

    @collector_paused()
    def to_dict(self) -> dict[str, Any]:
        """Everything, unrounded, as `--json` prints it."""
        notes = [note for note in (self.scenario.notes, *self.notes) if note]
        tables = {key: table.records() for key, table in self.report.tables.items()}
        said = {"verdict": self.said.verdict, "remarks": self.said.findings}
        key_figures = [
            {key: getattr(each, key) for key in ("label", "value", "caption", "needs_action")}
            for each in self.report.brief.key_figures
        ]
        return (
            {"scenario": self.scenario.name, "headline": self.headline, "notes": notes}
            | (self._figures() | tables)
            | {key: [each._asdict() for each in findings] for key, findings in said.items()}
            | {"key_figures": key_figures}
        )

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.headline}>"


@dataclass(frozen=True, eq=False, repr=False)
class Answer(Result):
    """A result whose headline and notes are made from its data, by `_verdict` and `_findings`."""

    notes: tuple[str, ...] = field(init=False)

    def _findings(self) -> Iterable[Finding]:
        return ()

    def _verdict(self) -> Iterable[Finding]:
        raise NotImplementedError

    @property
    def headline(self) -> str:
        return self.said.verdict[0].text
