"""The table that compares a batch's scenarios, and its sheet."""

from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from ..analyses.brief import Brief
from ..analyses.result import Column, Table
from ..analyses.what_to_change.standing import COLUMNS as STANDING
from ..catalogue.questions import Plot
from ..scenario.words import counted, figure, listed
from ..sheets.layout import Layout
from ..sheets.results.charts import drawings_of
from ..sheets.results.result_layout import report_layout
from .jobs import SUMMARY

_MOST_TYPES = 60
_NAME = Column("name", "Scenario", "text")
_COLUMNS = (
    Column("weeks", "Weeks"),
    Column("theatres", "Theatres", "whole"),
    Column("icu_beds", "ICU beds", "whole"),
    Column("ward_beds", "Ward beds", "whole"),
    Column("patients", "Capacity 1", "count"),
    Column("weekly", "Capacity 1 a week", "count"),
    Column("patients_by_theatre_time", "Capacity 2", "count"),
    Column("emergency_patients", "Emergencies", "count"),
    Column("planned_patients", "Planned, Capacity 1", "count"),
    Column("planned_weekly", "Planned a week, Capacity 1", "count"),
    Column("planned_by_theatre_time", "Planned, Capacity 2", "count"),
    Column("revenue", "Revenue", "money"),
    Column("limited_by", "Limited by", "text"),
)
_INPUTS = ("name", "weeks", "theatres", "icu_beds", "ward_beds", "emergency_patients", "file")
_ALL = ("patients", "weekly", "patients_by_theatre_time")
_APART = ("emergency_patients", "planned_patients", "planned_weekly", "planned_by_theatre_time")


class Line(NamedTuple):
    name: str
    file: str
    status: Literal["written", "unchanged", "failed"]
    figures: dict[str, Any]
    problem: str = ""


@dataclass(frozen=True)
class Summary:
    lines: list[Line]

    def having(self, status: str) -> list[Line]:
        return [line for line in self.lines if line.status == status]

    @property
    def counts(self) -> str:
        parts = (f"{len(self.having(status)):,} {status}" for status in ("written", "unchanged", "failed"))
        return f"{counted(len(self.lines), 'scenario')}: {', '.join(parts)}."

    @property
    def scenarios(self) -> Table:
        done = [line for line in self.lines if line.status != "failed"]
        rows = [(line.name, *(line.figures.get(each.key) for each in _COLUMNS), line.file) for line in done]
        unshown = _ALL if self._has_emergencies else _APART
        columns = (each._replace(label="") if each.key in unshown else each for each in _COLUMNS)
        return Table("scenarios", "Scenarios", (_NAME, *columns, Column("file", "Workbook", "text")), rows)

    @property
    def _has_emergencies(self) -> bool:
        return any(line.figures.get("emergency_patients") for line in self.lines)

    def to_dict(self) -> dict[str, Any]:
        counts = {status: len(self.having(status)) for status in ("written", "unchanged", "failed")}
        scenarios = [
            {"name": line.name, "file": line.file, "status": line.status, "problem": line.problem or None}
            | {column.key: line.figures.get(column.key) for column in (*_COLUMNS, *STANDING)}
            for line in self.lines
        ]
        return counts | {"scenarios": scenarios}

    def layout(self) -> Layout:
        """It says nothing of what was unchanged, so that a second run leaves it as it is."""
        failed, every = self.having("failed"), self.scenarios.shown()
        inputs = replace(every.only(_INPUTS), title="Their hospitals and workbooks")
        tables = [every.only(each.key for each in every.columns if each.key not in _INPUTS[1:]), inputs]
        who, key = ("Planned patients", "planned_weekly") if self._has_emergencies else ("Patients", "weekly")
        headline = f"{counted(len(self.lines) - len(failed), 'scenario')} compared"
        notes = ["Capacity 1 takes the case mix as shares of patients, Capacity 2 of theatre time."]
        notes += ["Revenue, the limit and the patients by type are those of Capacity 1."]
        whose: dict[str, list[str]] = {}
        for line in (line for line in self.lines if line.figures.get("notes")):
            whose.setdefault(line.figures["notes"], []).append(line.name)
        notes += [
            f"{listed(names, 3)}: " * (len(names) < len(self.lines)) + note for note, names in whose.items()
        ][:20]
        warnings = [f"{line.name} failed. {' '.join(line.problem.split())[:600]}" for line in failed]
        by_type = {
            line.file: (line.name, line.figures["types"]) for line in self.lines if "types" in line.figures
        }
        shown = {
            line.file: (line.name, line.figures["shown"]) for line in self.lines if "shown" in line.figures
        }
        if known := [c for c in STANDING if any(own[c.key] is not None for _, own in shown.values())]:
            standing = [(name, *(own[column.key] for column in known)) for name, own in shown.values()]
            tables.append(Table("standing", "Targets, beds, lists and nurses", [_NAME, *known], standing))
        types = list(dict.fromkeys(name for _, counts in by_type.values() for name in counts))
        if 0 < len(types) <= _MOST_TYPES:
            columns = [_NAME, *(Column(f"type_{n}", name, "count") for n, name in enumerate(types))]
            rows = [(name, *map(counts.get, types)) for name, counts in by_type.values()]
            tables.append(Table("types", f"{who} by type", columns, rows))
        plot = Plot(f"{who} a week (Capacity 1)", "scenarios", "name", (key,))
        headline += f", and {len(failed):,} failed" * bool(failed)
        if solved := [line for line in self.lines if key in line.figures]:
            weekly = [line.figures[key] for line in solved]
            span = f"from {figure(min(weekly), 1)} to {figure(max(weekly), 1)}"
            headline += f": Capacity 1 runs {span}{' planned patients' * self._has_emergencies} a week"
        if crowded := sum("emergencies alone" in line.figures.get("limited_by", "") for line in self.lines):
            headline += f", but in {crowded:,} the emergencies alone do not fit"
        brief = Brief(f"{headline}.", warnings=warnings, notes=notes)
        return report_layout(SUMMARY, brief, tables, drawings_of([plot], {"scenarios": self.scenarios}))
