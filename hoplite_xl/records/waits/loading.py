"""Waiting lists by band, read into a hospital: NHS England's monthly files, or a plain table of bands."""

import re
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ...changes.what_ifs import with_note
from ...reading.text import refusal
from ...scenario import Band, PatientType, Scenario
from ...scenario.fields import HOSPITAL
from ...scenario.findings import flagged, is_flagged, unflagged
from ...scenario.words import counted, figure, fold, listed
from ..mapping.model import RecordMapping
from ..sources.opening import open_source
from . import plain, rtt
from .bands import Listed
from .table import WaitsTable

# A note is shown as a warning only if it starts as one.
_DOUBTED = flagged("Check the waits, for the reason below.")
_FILLERS = ("service", "services", "and", "the")
_ALIKE = {
    "traumaorthopaedic": "orthopaedic",
    "to": "orthopaedic",
    "earnosethroat": "ent",
    "othersurgical": "othersurgery",
}


def _key(name: str) -> str:
    words = [word for word in re.findall(r"\w+", fold(name)) if word not in _FILLERS]
    key = "".join(words).removesuffix("s").replace("orthoped", "orthopaed").replace("gynec", "gynaec")
    return _ALIKE.get(key, key)


def with_waits(scenario: Scenario, paths: Sequence[Path], mapping: RecordMapping) -> Scenario:
    """What it took, and what it left out, joins the scenario's notes."""
    types = list(scenario.types)
    known = {_key(each.name): at for at, each in enumerate(types) if not each.has_only_emergencies}
    exact = {fold(types[at].name): at for at in known.values()}
    tables = [WaitsTable(open_source(path, mapping.sheet, mapping.code_page), mapping) for path in paths]
    lists, said = _lists(tables, scenario.name, known)
    taken: dict[int, str] = {}
    others, blanks = [], []
    for name, found in lists.items():
        at = exact.get(fold(name), known.get(_key(name)))
        if at is None:
            others += [(found.waiting, name)] * bool(found.waiting)
        elif not found.bands:
            said.append(flagged(f"{name} has no counts at all, so its list is left as it was."))
        elif at in taken:
            raise refusal(
                paths[0].name, f"both {taken[at]} and {name} would be {types[at].name}. Merge their rows."
            )
        else:
            types[at], taken[at] = _with_list(types[at], found), name
            blanks += [name] * found.blanks
    if not taken:
        names = listed([each.name for each in scenario.planned_types], 4) or "none"
        raise refusal(
            paths[0].name,
            f"none of its specialties ({listed(list(lists), 4)}) is a type with planned patients here "
            f"({names}). Give them the same names.",
        )
    if blanks:
        said.append(
            f"Taken as 0: {counted(len(blanks), 'blank count')} of {listed([*dict.fromkeys(blanks)], 3)}."
        )
    if others:
        said.append(f"{counted(sum(count for count, _ in others), 'other', 0)} match no type.")
    total = counted(sum(types[at].waiting or 0 for at in taken), "patient", 0)
    note = (
        f"Waits of {listed([types[at].name for at in taken], 4)} are from "
        f"{listed([p.name for p in paths], 2)}: {total}."
    )
    doubts = [unflagged(each) for each in said if is_flagged(each)]
    earlier = f"{_DOUBTED * bool(doubts)} {_without_earlier(scenario.notes)}"
    changed = with_note(
        replace(scenario, types=tuple(types), notes=earlier.strip()[: HOSPITAL["notes"].longest].strip()),
        " ".join([note, *doubts, *(each for each in said if not is_flagged(each))]),
    )
    changed.origin.notes[:0] = [*_left_out(others), *(note for table in tables for note in table.notes)]
    changed.origin.paths += paths
    return changed


def _lists(
    tables: list[WaitsTable], hospital: str, known: Container[str]
) -> tuple[dict[str, Listed], list[str]]:
    lists: dict[str, Listed] = {}
    said = []
    if official := [*filter(rtt.is_official, tables)]:
        lists, sentence = rtt.lists_in(official, hospital)
        said.append(sentence)
    for table in (table for table in tables if table not in official):
        found, sentences = plain.lists_in(table, hospital, lambda name: _key(name) in known)
        if any(each.bands and name in lists for name, each in found.items()):
            said.append(
                "Of a list that is in several files, the latest date is taken, or else the last file."
            )
        lists |= {
            name: each
            for name, each in found.items()
            if name not in lists or (each.bands and each.day >= lists[name].day)
        }
        said += sentences
    return lists, [*dict.fromkeys(said)]


def _left_out(others: list[tuple[float, str]]) -> Iterator[str]:
    if names := listed([f"{name} ({figure(count, 0)})" for count, name in sorted(others, reverse=True)], 30):
        yield flagged(f"These lists match no patient type, and are left out: {names}.")


def _without_earlier(notes: str) -> str:
    return re.sub(r" ?Waits of .* are from .*", "", notes.removeprefix(_DOUBTED)).strip()


def _with_list(each: PatientType, found: Listed) -> PatientType:
    """One month's treatments stand in for referrals only where there are none."""
    referrals = each.referrals if each.referrals is not None and not found.has_trend else found.referrals
    bands = tuple(Band._make(n and round(n, 4) for n in band) for band in found.bands)
    return replace(
        each, waits=bands, waiting=round(found.waiting, 4), referrals=referrals and round(referrals, 4)
    )
