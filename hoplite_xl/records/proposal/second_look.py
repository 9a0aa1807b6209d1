"""Signs, in the columns that a mapping passes over, that its rows are not what it takes them for."""

from collections.abc import Iterator
from statistics import fmean

from ...scenario.findings import flagged
from ...scenario.words import quoted
from ..columns.table import Table
from ..findings import Alarm
from ..mapping.settings import AMOUNTS, CLOCKS, THEATRE
from ..sources.header import may_be_a_patient
from .codes import not_admitted
from .known_headers import says_mean
from .samples import Sample

_MOST_EPISODES_OF_A_PATIENT = 5


def shape_alarms(table: Table) -> Iterator[Alarm]:
    mapping, headers = table.mapping, table.header.names
    if mapping.count:
        return
    sample = Sample(headers, [row for row, used in zip(table.sample, table.tally.kept, strict=False) if used])
    unmapped = {role: n for role, n in sample.roles.items() if n not in table.positions.values()}
    if may_be_a_patient(headers, len(sample.roles)):
        return
    signs = [table.headers[key] for key in AMOUNTS if key in table.headers and says_mean(table.headers[key])]
    if "count" in unmapped and (
        not (mapping.episode or mapping.end)
        or fmean(sample.numbers(unmapped["count"])) > _MOST_EPISODES_OF_A_PATIENT
    ):
        signs.insert(0, headers[unmapped["count"]])
    if signs:
        yield Alarm(
            f"The table looks like a summary, as it has {quoted(signs[0])}, but each row was counted as "
            "one patient, so mixes and targets may be far out.",
            "If a row is many patients, name their column as count.",
        )
    if "spell" in unmapped and sample.repeats(unmapped["spell"]):
        yield Alarm(
            f"Rows share a {quoted(headers[unmapped['spell']])}, but each was counted as a patient, so "
            "patients and hours may count twice.",
            "Name that column as episode, and set one_row_per to stay.",
        )
    if "class" in unmapped and not_admitted(sorted({*sample.texts(unmapped["class"])})):
        finding = (
            f"{quoted(headers[unmapped['class']])} shows visits that need no bed, but they count as stays."
        )
        yield Alarm(finding, "Name them in leave_out.")
    if _is_theatre_log(table, sample):
        finding = "The table looks like a theatre log, but its operations were counted as ward stays."
        yield Alarm(finding, "Name theatre_start and theatre_end, and clear start and end.")
    for key, clock in CLOCKS.items():
        if clock in unmapped and table.is_whole_days(key) and sample.is_clock(unmapped[clock]):
            table.notes.append(
                flagged(f"To use the times in {quoted(headers[unmapped[clock]])}, name it as {clock}.")
            )


def _is_theatre_log(table: Table, sample: Sample) -> bool:
    roles, ends = sample.roles, [table.positions.get(key) for key in ("start", "end")]
    if table.mapping.measures(THEATRE) or not {THEATRE.start, THEATRE.end} <= roles.keys():
        return False
    pairs = ((THEATRE.start, THEATRE.end), ("any_start", "any_end"))
    is_bare = any(ends == [roles.get(role) for role in pair] for pair in pairs) and None not in ends
    return is_bare and sample.share_on_one_day(table.positions["start"], table.positions["end"]) > 0.8
