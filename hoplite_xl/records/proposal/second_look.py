"""Signs, in the columns that a mapping passes over, that its rows are not what it takes them for."""

from collections.abc import Iterator
from statistics import fmean

from ...scenario import InputError
from ...scenario.findings import flagged
from ...scenario.words import quoted
from ..columns.identifiers import too_many_values
from ..columns.table import Table
from ..episodes.summary_rows import leaving_out
from ..episodes.usable import Episodes
from ..findings import Alarm
from ..mapping.settings import AMOUNTS, CLOCKS, THEATRE
from ..sources.header import has_word, may_be_a_patient
from .codes import not_admitted
from .known_headers import PERIOD, says_mean
from .other_tables import refuse_bed_return
from .own_totals import own_total_alarms
from .samples import Sample

_MOST_EPISODES_OF_A_PATIENT = 5


def require_counts(table: Table) -> None:
    """A table of means with a row for each DRG would otherwise be refused as one of patients' ids."""
    mapping, means = table.mapping, _means(table)
    if mapping.count or mapping.episode:
        return
    if not mapping.start:
        refuse_bed_return(table.tally.name, Sample(table.header.names, table.sample))
    if not means:
        return
    for key in ("type", "sub_type"):
        if key in table.headers and too_many_values(len(table.names[key].labels), len(table.tally.kept)):
            cause = f"the table has a row for each {quoted(table.headers[key])} with its {quoted(means[0])}"
            remedy = "Name the column of each row's number of patients as count. If there is none, add one."
            raise InputError([mapping.problem("count", f"{cause}, so it is a summary. {remedy}")])


def second_look(table: Table, episodes: Episodes) -> Iterator[Alarm]:
    headers = table.header.names
    sample = Sample(headers, [row for row, used in zip(table.sample, table.tally.kept, strict=False) if used])
    if may_be_a_patient(headers, len(sample.roles)):
        return
    if not table.mapping.count:
        yield from _shape_alarms(table, sample)
    yield from own_total_alarms(table, sample, episodes)


def _means(table: Table) -> list[str]:
    return [table.headers[key] for key in AMOUNTS if key in table.headers and says_mean(table.headers[key])]


def _periods(table: Table, sample: Sample) -> list[str]:
    """The headers of periods that have exactly one row for each type or ward."""
    named = [table.positions[key] for key in table.names.keys() & table.positions]
    if table.mapping.given("episode", "start") or not named or sample.repeated_share(*named) < 0.5:
        return []
    periods = [n for n, header in enumerate(sample.headers) if has_word(header, PERIOD) and sample.texts(n)]
    is_grid = periods and sample.repeated_share(*periods) and not sample.repeated_share(*named, *periods)
    return [sample.headers[n] for n in periods] if is_grid else []


def _shape_alarms(table: Table, sample: Sample) -> Iterator[Alarm]:
    mapping, headers = table.mapping, table.header.names
    unmapped = {role: n for role, n in sample.roles.items() if n not in table.positions.values()}
    signs = [*_means(table), *_periods(table, sample)]
    if "count" in unmapped and (
        not (mapping.episode or mapping.end)
        or fmean(sample.numbers(unmapped["count"])) > _MOST_EPISODES_OF_A_PATIENT
    ):
        signs.insert(0, headers[unmapped["count"]])
    if signs:
        count = headers[unmapped["count"]] if "count" in unmapped else None
        yield Alarm(
            f"The table looks like a summary, as it has {quoted(signs[0])}, but each row was counted as "
            "one patient, so mixes and targets may be far out.",
            f"If a row is many patients, name {quoted(count) if count else 'their column'} as count."
            + " If the table has none, add one." * (not count),
            {"count": count} if count else None,
        )
    if "spell" in unmapped and sample.repeated_share(unmapped["spell"]):
        yield Alarm(
            f"Rows share a {quoted(headers[unmapped['spell']])}, but each was counted as a patient, so "
            "patients and hours may count twice.",
            "Name that column as episode, and set one_row_per to stay.",
            {"episode": headers[unmapped["spell"]], "one_row_per": "stay"},
        )
    if "class" in unmapped and (visits := not_admitted(sorted({*sample.texts(unmapped["class"])}))):
        finding = (
            f"{quoted(headers[unmapped['class']])} shows visits that need no bed, but they count as stays."
        )
        yield leaving_out(table, finding, headers[unmapped["class"]], visits)
    if _is_theatre_log(table, sample):
        finding = "The table looks like a theatre log, but its operations were counted as ward stays."
        moved = {THEATRE.start: mapping.start, THEATRE.end: mapping.end, "start": None, "end": None}
        yield Alarm(finding, "Name theatre_start and theatre_end, and clear start and end.", moved)
    for key, clock in CLOCKS.items():
        if clock in unmapped and table.is_whole_days(key) and sample.is_clock(unmapped[clock]):
            table.notes.append(
                flagged(f"To use the times in {quoted(headers[unmapped[clock]])}, name it as {clock}.")
            )


def _is_theatre_log(table: Table, sample: Sample) -> bool:
    roles, ends = sample.roles, [table.positions.get(key) for key in ("start", "end")]
    if (
        table.mapping.measures(THEATRE)
        or sample.has_only_rooms
        or not {THEATRE.start, THEATRE.end} <= roles.keys()
    ):
        return False
    pairs = ((THEATRE.start, THEATRE.end), ("any_start", "any_end"))
    is_bare = any(ends == [roles.get(role) for role in pair] for pair in pairs) and None not in ends
    return is_bare and sample.share_on_one_day(table.positions["start"], table.positions["end"]) > 0.8
