"""One job's workbook, as bytes. Only the batch's own process writes files."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..analyses.result import Result
from ..catalogue.answers import Answers
from ..files.writer import fingerprint
from ..scenario import HopliteError, MissingInputError
from ..scenario.errors import EmergenciesDoNotFit
from ..sheets.book import book_of
from ..version import VERSION
from .jobs import Job, Reader


@dataclass(frozen=True)
class Task:
    """`made_from` identifies the inputs of the workbook that is already there, if one is."""

    job: Job
    read: Reader
    results: tuple[str, ...]
    macros: bool
    made_from: str | None


@dataclass(frozen=True)
class Made:
    """With neither `data` nor `problem`, the workbook that is there is up to date."""

    made_from: str = ""
    data: bytes | None = None
    figures: dict[str, Any] = field(default_factory=dict)
    inputs: tuple[Path, ...] = ()
    problem: str = ""


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def make(task: Task) -> Made:
    try:
        scenario = task.job.scenario(task.read)
        made_from = digest(repr((VERSION, fingerprint(scenario), task.results)).encode())
        if made_from == task.made_from:
            return Made(made_from)
        from ..workbook.writer import workbook_bytes

        book = book_of(scenario, task.results, macros=task.macros)
        figures = _figures(book.answers or Answers(scenario))
        data = workbook_bytes(book.layouts, macros=task.macros, opens_on=book.opens_on)
        return Made(made_from, data, figures, tuple(scenario.origin.paths))
    except HopliteError as error:
        return Made(problem=str(error))
    except Exception as error:
        return Made(problem=f"HOPLITE failed unexpectedly ({type(error).__name__}: {error}).")


def _figures(answers: Answers) -> dict[str, Any]:
    """The scenario's line in the summary."""
    from ..analyses.how_many.capacity import Capacity
    from ..analyses.phrases import limit_in_words
    from ..analyses.what_to_change.standing import standing_of
    from ..placement.shortage import emergency_shortage

    scenario = answers.scenario
    first, second = answers.attempt("capacity-1"), answers.attempt("capacity-2")
    figures: dict[str, Any] = {
        "weeks": scenario.weeks,
        "theatres": scenario.theatres,
        "icu_beds": scenario.icu_beds,
        "ward_beds": sum(ward.beds or 0 for ward in scenario.wards),
        "notes": scenario.notes,
        "emergency_patients": scenario.emergency_patients,
    }
    standing = standing_of(scenario)
    figures |= standing.figures | {"shown": {key: standing.shown(key) for key in standing.figures}}
    if isinstance(first, EmergenciesDoNotFit):
        figures["limited_by"] = f"The emergencies alone need {emergency_shortage(scenario).more}"
    elif not isinstance(first, Result) and not isinstance(second, Result):
        if not isinstance(first, MissingInputError):
            raise first
        figures["limited_by"] = "No capacity without a case mix and a sub mix"
    if isinstance(first, Capacity):
        shortage = emergency_shortage(scenario)
        figures |= {
            "patients": first.patients,
            "weekly": first.patients / scenario.weeks,
            "planned_patients": first.planned_patients,
            "planned_weekly": first.planned_patients / scenario.weeks,
            "revenue": first.revenue if first.has_revenue else None,
            "limited_by": limit_in_words(scenario, first.limits)
            + (f". The emergencies alone need {shortage.more}" if shortage else ""),
            "types": {
                t.name: n
                for t, n in zip(scenario.types, first.plan.by_type, strict=True)
                if not t.has_only_emergencies
            },
        }
    if isinstance(second, Capacity):
        figures["patients_by_theatre_time"] = second.patients
        figures["planned_by_theatre_time"] = second.planned_patients
    return {"limited_by": "Capacity 1 has no answer: see its Start sheet"} | figures
