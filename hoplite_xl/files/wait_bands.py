"""Waiting lists by band, read into a hospital: NHS England's monthly files, or a plain table of bands."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ..changes.what_ifs import with_note
from ..reading.text import refusal
from ..reading.values import Cell
from ..scenario import Band, PatientType, Scenario
from ..scenario.findings import flagged
from ..scenario.words import counted, figure, fold, listed
from . import band_table, rtt
from .band_table import Listed

_FILLERS = ("service", "services", "and", "the")
_ALIKE = {
    "traumaorthopaedic": "orthopaedic",
    "to": "orthopaedic",
    "earnosethroat": "ent",
    "othersurgical": "othersurgery",
}

Rows = Iterable[tuple[int, dict[int, Cell]]]


def _key(name: str) -> str:
    words = [word for word in re.findall(r"\w+", fold(name)) if word not in _FILLERS]
    key = "".join(words).removesuffix("s").replace("orthoped", "orthopaed").replace("gynec", "gynaec")
    return _ALIKE.get(key, key)


def with_bands(scenario: Scenario, paths: Sequence[Path], read_sheet: Callable[[Path], Rows]) -> Scenario:
    """What it took, and what it left out, joins the scenario's notes. `read_sheet` reads a workbook."""

    def rows(path: Path) -> Rows:
        return read_sheet(path) if path.suffix.lower() in (".xlsx", ".xlsm") else band_table.text_rows(path)

    official = [path for path in paths if rtt.is_official(rows(path))]
    lists, said = (
        rtt.lists_in({path.name: rows(path) for path in official}, scenario.name) if official else ({}, "")
    )
    for path in (path for path in paths if path not in official):
        lists |= band_table.lists_in(path.name, rows(path))
    types, others = list(scenario.types), []
    known = {_key(each.name): at for at, each in enumerate(types) if not each.has_only_emergencies}
    exact = {fold(types[at].name): at for at in known.values()}
    taken: dict[int, str] = {}
    for name, found in lists.items():
        at = exact.get(fold(name), known.get(_key(name)))
        if at is None:
            others += [(found.waiting, name)] * bool(found.waiting)
        elif at in taken:
            raise refusal(
                paths[0].name, f"both {taken[at]} and {name} would be {types[at].name}. Merge their rows."
            )
        else:
            types[at], taken[at] = _with_list(types[at], found), name
    if not taken:
        names = listed([each.name for each in scenario.planned_types], 4) or "none"
        raise refusal(
            paths[0].name,
            f"none of its specialties ({listed(list(lists), 4)}) is a type with planned patients here "
            f"({names}). Give them the same names.",
        )
    total = counted(sum(types[at].waiting or 0 for at in taken), "patient", 0)
    note = (
        f"Waits of {listed([types[at].name for at in taken], 4)} are from "
        f"{listed([p.name for p in paths], 2)}: {total}. {said}"
    )
    changed = with_note(
        replace(scenario, types=tuple(types), notes=_without_earlier(scenario.notes)), note.strip()
    )
    if others:
        names = listed([f"{name} ({figure(count, 0)})" for count, name in sorted(others, reverse=True)], 30)
        changed.origin.notes.insert(
            0, flagged(f"These lists match no patient type, and are left out: {names}.")
        )
        changed = with_note(
            changed, f"{counted(sum(count for count, _ in others), 'other', 0)} match no type."
        )
    changed.origin.paths += paths
    return changed


def _without_earlier(notes: str) -> str:
    return re.sub(r" ?Waits of .* are from .*", "", notes)


def _with_list(each: PatientType, found: Listed) -> PatientType:
    """One month's treatments stand in for referrals only where there are none."""
    referrals = each.referrals if each.referrals is not None and not found.has_trend else found.referrals
    bands = tuple(Band._make(n and round(n, 4) for n in band) for band in found.bands)
    return replace(
        each, waits=bands, waiting=round(found.waiting, 4), referrals=referrals and round(referrals, 4)
    )
