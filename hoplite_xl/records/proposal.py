"""A mapping proposed from an extract's headers and values, for a person to check."""

import re
from pathlib import Path
from typing import Any

from ..reading.text import refusal
from ..scenario.words import tidy
from .arrays import BLANK, BLANK_WORDS
from .columns.ids import ids_in
from .columns.names import names_in
from .mapping import settings
from .mapping.model import RecordMapping
from .mapping.unit_kinds import likely_kind
from .sources.cells import Source, WantedColumns
from .sources.header import find_header, loosely, may_be_a_patient
from .sources.opening import open_source

_THEATRE = r"(theat(re|er)|surg(ery|ical)|ana?es(th[a-z]*)?|ane|operat(ion|ing)|op|or|ot|procedure)"
_ICU = r"(icu|itu|intensivecare|criticalcare)"
_WHEN = r"(date|time|datetime|dt|dttm|ts|at)?"
_START, _END = (
    rf"(start|begin|in|entry|admit|admission){_WHEN}",
    rf"(end|stop|finish|out|exit|discharge){_WHEN}",
)
_UNITS = {"seconds": "sec(ond)?s?", "minutes": "min(ute)?s?", "hours": "(hours?|hrs?|h)", "days": "days?"}
_UNIT = f"({'|'.join(_UNITS.values())})"
_LENGTH = rf"((time|duration|los|stay|length)(in)?{_UNIT}?|{_UNIT})"
_ID = r"(id|no|nr|number|key)?"
_LABEL = r"(name|code|desc|description)?"

# For each setting, patterns for a whole header in letters and digits, the likeliest first.
_HEADERS = {
    "episode": (rf"(episode|hadm|encounter|spell|visit|case){_ID}", r"(admission|stay)(id|no|number)|id"),
    "type": (
        rf".*(special(i)?ty|patienttype){_LABEL}",
        rf"(department|dept|(curr)?service|division|type|mdc){_LABEL}",
    ),
    "sub_type": (
        rf"(patient)?subtype|.*(drg|hrg){_LABEL}",
        rf"optype|(procedure|operation)(type|group)?{_LABEL}",
    ),
    "ward": (rf"ward{_LABEL}|careunit", rf"(unit|location|(discharge|admitting)ward){_LABEL}"),
    "theatre_start": (rf"(ane|ana?es[a-z]*|theat(re|er)){_START}|intheatre", _THEATRE + _START),
    "theatre_end": (rf"(ane|ana?es[a-z]*|theat(re|er)){_END}|outoftheatre", _THEATRE + _END),
    "theatre_time": (_THEATRE + _LENGTH,),
    "icu_start": (_ICU + _START,),
    "icu_end": (_ICU + _END,),
    "icu_time": (_ICU + _LENGTH,),
    "start": (rf"(adm|admit|admitted|admission){_WHEN}", rf"(stay|episode)?(start|in|from|arrival){_WHEN}"),
    "end": (rf"(dis|disch|discharged?|separation){_WHEN}", rf"(stay|episode)?(end|out|to|departure){_WHEN}"),
    "stay": (rf"(los|lengthofstay|stay|duration)(in)?{_UNIT}?",),
    "ward_time": ("ward" + _LENGTH,),
    "revenue": (r"(total)?(revenue|income|tariff|price|payment|reimbursement)[a-z]{0,3}",),
}
_SHARE_OF_REPEATED_IDS_IN_STAYS = 0.2


def proposal_for(path: Path) -> RecordMapping:
    source = open_source(path, None)
    header, found = _header_row(source)
    headers = [tidy(cell) for cell in source.sample[header]]
    rows = source.sample[header + 1 :]
    for key in found.keys() & {*settings.TIME_COLUMNS, *settings.NUMBER_COLUMNS}:
        values = [
            row[found[key]] for row in rows if found[key] < len(row) and row[found[key]] not in BLANK_WORDS
        ]
        if values and sum(any(map(str.isdigit, value)) for value in values) < len(values) / 2:
            del found[key]
    shape, units = _shape_and_units(source, header, found)
    _keep_one_way(found, shape)
    chosen: dict[str, Any] = {key: headers[position] for key, position in found.items()}
    for span in settings.SPANS:
        if span.duration in found:
            chosen[span.unit] = _unit_in(chosen[span.duration])
    for unit in units:
        kind = likely_kind(unit)
        if kind and (shape == "stay" or kind != "theatre_units"):
            chosen[kind] = (*chosen.get(kind, ()), unit)
    return RecordMapping(one_row_per=shape, **chosen)


def _header_row(source: Source) -> tuple[int, dict[str, int]]:
    def known(row: list[str]) -> int:
        count = len(_recognised(row))
        return 0 if may_be_a_patient(row, count) else count

    header = find_header(source, known, 2)
    if header is None:
        raise refusal(source.name, "it has no header row. Put the names of the columns above the records.")
    return header, _recognised(source.sample[header]) if known(source.sample[header]) >= 2 else {}


def _recognised(row: list[str]) -> dict[str, int]:
    names = [loosely(cell) if len(cell) < 100 else "" for cell in row]
    found: dict[str, int] = {}
    for key, patterns in _HEADERS.items():
        matches = (n for pattern in patterns for n, name in enumerate(names) if re.fullmatch(pattern, name))
        if (position := next((n for n in matches if n not in found.values()), None)) is not None:
            found[key] = position
    return found


def _shape_and_units(source: Source, header: int, found: dict[str, int]) -> tuple[str, list[str]]:
    """From the whole file, as an unsorted extract seldom repeats an id near its top."""
    if "ward" not in found:
        return "episode", []
    wanted = WantedColumns({found["ward"]}, {found["episode"]} if "episode" in found else set(), set())
    cells = source.read(header, wanted, None, lambda fraction: None)
    names, unreadable = names_in(cells.names[found["ward"]])
    units = [names.labels[code] for code in sorted({*names.codes[~unreadable].tolist()} - {BLANK})]
    if "episode" in found:
        ids = ids_in(cells.columns[found["episode"]])
        if len(ids.labels) < (1 - _SHARE_OF_REPEATED_IDS_IN_STAYS) * (ids.codes != BLANK).sum():
            return "stay", units
    return "episode", units


def _keep_one_way(found: dict[str, int], shape: str) -> None:
    """A start and an end are more exact than a duration, so they win where a file has both."""
    surplus = ["ward_time"] if {"start", "end"} <= found.keys() or "stay" in found else []
    for span in (settings.STAY, settings.THEATRE, settings.ICU):
        if {span.start, span.end} <= found.keys():
            surplus.append(span.duration)
        else:
            surplus += [span.end] if span is settings.STAY else [span.start, span.end]
        if shape == "stay" and span is not settings.STAY:
            surplus += [span.start, span.end, span.duration, "ward_time"]
    for key in surplus:
        found.pop(key, None)


def _unit_in(header: str) -> str | None:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", header).casefold().split()
    return next((unit for unit, word in _UNITS.items() if any(re.fullmatch(word, w) for w in words)), None)
