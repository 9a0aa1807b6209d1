"""What the columns of an extract mean. It is plain data, and may be unfinished until it is used."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import combinations

from ...reading.code_pages import code_page_complaint
from ...scenario import InputError, Origin, Problem, fields
from ...scenario.words import fold, listed, quoted
from . import settings
from .filters import Condition, condition_from
from .settings import MAPPING_FORMAT, SETTING_GROUPS, SETTINGS, Span
from .writer import toml_text

Finding = tuple[str, str]


class DateOrderError(InputError):
    """The dates do not show whether the day or the month comes first. Set `date_order`."""


class OpenColumnError(InputError):
    """Rows of one waiting list differ in this column. Say in `keep` which of its values count."""

    header = ""
    labels: Sequence[str] = ()
    may_add = False


@dataclass(frozen=True, kw_only=True)
class RecordMapping:
    """The settings of a mapping file, under the same names. None is a blank."""

    format: int = field(default=1, compare=False)
    one_row_per: str | None = None
    sheet: str | None = None
    code_page: str | None = None
    episode: str | None = None
    type: str | None = None
    shared_type: str | None = None
    sub_type: str | None = None
    ward: str | None = None
    start: str | None = None
    start_clock: str | None = None
    end: str | None = None
    end_clock: str | None = None
    stay: str | None = None
    stay_in: str | None = None
    ready_to_leave: str | None = None
    theatre_start: str | None = None
    theatre_end: str | None = None
    theatre_date: str | None = None
    theatre_room: str | None = None
    theatre_time: str | None = None
    theatre_time_in: str | None = None
    icu_start: str | None = None
    icu_start_clock: str | None = None
    icu_end: str | None = None
    icu_end_clock: str | None = None
    icu_time: str | None = None
    icu_time_in: str | None = None
    ward_time: str | None = None
    ward_time_in: str | None = None
    revenue: str | None = None
    admission_method: str | None = None
    emergency_values: tuple[str, ...] = ()
    count: str | None = None
    day_cases: str | None = None
    totals: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    leave_out: tuple[str, ...] = ()
    merge_repeats: bool | None = None
    times_in: str | None = None
    date_order: str | None = None
    mend_dates: bool | None = None
    decimal_mark: str | None = None
    same_day_hours: float | None = None
    whole_days: bool | None = None
    icu_units: tuple[str, ...] = ()
    theatre_units: tuple[str, ...] = ()
    left_out_units: tuple[str, ...] = ()
    shared_ward: str | None = None
    second_table: str | None = None
    second_sheet: str | None = None
    second_gives: tuple[str, ...] = ()
    second_episode: str | None = None
    second_order: str | None = None
    first_day: date | None = None
    last_day: date | None = None
    merge_drgs: bool | None = None
    pool_below: int | None = None
    name: str | None = None
    notes: str | None = None
    weeks: float | None = None
    days: float | None = None
    sessions_per_day: float | None = None
    session_hours: float | None = None
    theatres: int | None = None
    icu_beds: int | None = None
    beds: Mapping[str, int] = field(default_factory=dict)
    origin: Origin = field(default_factory=Origin, compare=False, repr=False)
    # Of a proposal: what a person must check, by setting.
    guesses: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    # Of a proposal: the headers of the columns that could fill each setting.
    candidates: Mapping[str, Sequence[str]] = field(default_factory=dict, compare=False, repr=False)

    def __post_init__(self) -> None:
        for key in settings.LISTS:
            names = getattr(self, key)
            object.__setattr__(self, key, (names,) if isinstance(names, str) else tuple(names))
        self._refuse([(key, each) for key in SETTINGS for each in complaints(key, getattr(self, key))])
        is_new = (
            self.given(*settings.NEW_IN_FORMAT_2) or self.one_row_per == "summary" or self.times_in == "hhmm"
        )
        needed = 3 if self.given(*settings.NEW_IN_FORMAT_3) else 2 if is_new else 1
        object.__setattr__(self, "format", max(self.format, needed))

    def to_toml(self) -> str:
        """The text of a mapping file. Blank settings stand in it as comments."""
        return toml_text(vars(self), self.sections())

    def require_complete(self) -> None:
        """Raise InputError unless the settings together say how to import."""
        self._refuse(self.lacking)

    @property
    def lacking(self) -> list[Finding]:
        """Each setting that stands in the way of an import, and why."""
        return [found for check in _CHECKS for found in check(self)]

    def sections(self) -> dict[str, list[str]]:
        """The settings under their headings. The first has those that are used or need an answer."""
        asked = {*self.guesses, *(key for key, _ in self.lacking), *settings.ALWAYS_SHOWN}
        asked |= {span.unit for span in settings.SPANS if span.duration in asked}
        asked |= {"start", "end", "stay", "stay_in"} if "end" in asked and not self.has_stays else set()
        shown = [
            key
            for key in SETTINGS
            if key != "format" and (key in asked or getattr(self, key) not in (None, (), {}))
        ]
        rest = {
            title: [e.key for e in group if e.key not in shown] for title, group in SETTING_GROUPS.items()
        }
        return {settings.FIRST_SECTION: shown} | {title: keys for title, keys in rest.items() if keys}

    def problem(self, key: str, message: str) -> Problem:
        return Problem(self.origin.place((key.partition(":")[0],)) or self.origin.source, message)

    def _refuse(self, findings: list[Finding]) -> None:
        if findings:
            raise InputError([self.problem(*finding) for finding in findings])

    def given(self, *keys: str) -> list[str]:
        """Those of these settings that are not blank."""
        return [key for key in keys if key and getattr(self, key) not in (None, ())]

    def measures(self, span: Span) -> bool:
        return bool(self.given(span.end, span.duration))

    @property
    def second_columns(self) -> list[str]:
        """The settings that name a column of the second table."""
        groups = (settings.THEATRE_COLUMNS if each == "theatre" else (each,) for each in self.second_gives)
        return self.given(*(key for group in groups for key in group))

    @property
    def conditions(self) -> dict[str, Condition]:
        """By keys such as keep:1."""
        texts = {
            f"{key}:{n}": text for key in settings.FILTERS for n, text in enumerate(getattr(self, key), 1)
        }
        return {key: found for key, text in texts.items() if (found := condition_from(text))}

    @property
    def has_stays(self) -> bool:
        """False for a theatre log."""
        return self.measures(settings.STAY) or bool(self.ward_time)

    @property
    def is_icu_log(self) -> bool:
        return self.measures(settings.ICU) and not (self.has_stays or self.measures(settings.THEATRE))

    @property
    def period_weeks(self) -> float | None:
        if self.first_day is None or self.last_day is None:
            return None
        return ((self.last_day - self.first_day).days + 1) / 7


def complaints(key: str, value: object) -> Iterator[str]:
    """Why this value cannot stand for this setting."""
    if key == "beds":
        yield from _bed_complaints(value)
    elif key in settings.DAYS:
        if value is not None and (not isinstance(value, date) or isinstance(value, datetime)):
            yield f"{key} is {quoted(value)}. Write it as year-month-day, such as 2025-01-31."
    elif key == "format" and value not in range(1, MAPPING_FORMAT + 1):
        yield f"format is {quoted(value)}. Set it to {MAPPING_FORMAT}."
    else:
        for each in value if key in settings.LISTS and isinstance(value, tuple) else (value,):
            if complaint := SETTINGS[key].complaint(each):
                yield complaint
            elif key == "second_gives" and each not in settings.SECOND_GIVES:
                yield f"second_gives cannot hold {quoted(each)}. Use: {', '.join(settings.SECOND_GIVES)}."
            elif key == "totals" and each not in settings.AMOUNTS:
                yield f"totals cannot hold {quoted(each)}. Use: {', '.join(settings.AMOUNTS)}."
            elif key in settings.FILTERS and not condition_from(str(each)):
                yield f"{key} holds {quoted(each)}. Write it as Class=inpatient or Age>=18."
            elif key == "code_page" and each and (complaint := code_page_complaint(str(each))):
                yield complaint


def _bed_complaints(beds: object) -> Iterator[str]:
    if not isinstance(beds, Mapping):
        yield 'beds must give each ward a number, such as "Ward 2" = 8 under [beds].'
        return
    seen = set()
    for ward, count in beds.items():
        if complaint := fields.WARD["name"].complaint(ward) or fields.WARD["beds"].complaint(count):
            yield f"for {quoted(ward)}, {complaint}"
        elif fold(ward) in seen:
            yield f"beds names {quoted(ward)} twice. Remove one."
        seen.add(fold(str(ward)))


def _required(mapping: RecordMapping) -> Iterator[Finding]:
    if not mapping.one_row_per:
        yield (
            "one_row_per",
            "one_row_per is blank. Set it to episode, to stay for a row per unit, or to summary.",
        )
    if not (mapping.type or mapping.shared_type):
        yield "type", "type is blank. Name the column of the patient type, here or in a second table."
    for one, other in combinations(("icu_units", "theatre_units", "left_out_units"), 2):
        for name in getattr(mapping, other):
            if fold(name) in map(fold, getattr(mapping, one)):
                yield other, f"{quoted(name)} is in both {one} and {other}. Remove it from one."


def _spans(mapping: RecordMapping) -> Iterator[Finding]:
    for span in settings.SPANS:
        start, end, duration, unit = (bool(mapping.given(key)) for key in span[1:])
        if end and duration:
            yield span.duration, f"{span.end} and {span.duration} both give the {span.noun}. Clear one."
        elif end and not start:
            yield span.start, f"{span.end} is given, but {span.start} is blank. Name its column."
        elif start and not (end or duration) and span is not settings.STAY:
            yield span.end, f"{span.start} is given, but {span.end} is blank. Name its column."
        elif duration and not unit:
            yield span.unit, f"{span.unit} is blank. Set it to seconds, minutes, hours or days."


def _shape(mapping: RecordMapping) -> Iterator[Finding]:
    has_stay = mapping.measures(settings.STAY)
    is_log = mapping.one_row_per != "stay" and any(map(mapping.measures, (settings.THEATRE, settings.ICU)))
    if not mapping.has_stays and not (is_log and (mapping.is_icu_log or not mapping.start)):
        yield "end", "nothing gives the length of stay. Name the columns start and end, or stay."
    if mapping.one_row_per == "stay":
        yield from _stay_shape(mapping)
        return
    if has_stay and mapping.ward_time:
        yield "ward_time", "ward_time and the length of stay both give the ward time. Clear one."
    if mapping.theatre_units:
        yield "theatre_units", "theatre_units needs one row per stay. Clear it, and name theatre_time."
    if not mapping.ward and mapping.given("icu_units", "left_out_units"):
        yield "ward", "units are listed, but ward is blank. Name the column that holds them."


def _stay_shape(mapping: RecordMapping) -> Iterator[Finding]:
    if not mapping.episode:
        yield "episode", "episode is blank, and one row per stay needs it. Name its column."
    if not mapping.ward and mapping.given("icu_units", "theatre_units", "left_out_units"):
        yield "ward", "units are listed, but ward is blank. Name the column that holds them."
    for key in mapping.given("icu_start", "icu_end", "icu_time", "ward_time"):
        yield key, f"{key} needs one row per episode. Clear it: a stay's hours go to its unit."
    if mapping.measures(settings.THEATRE):
        if mapping.theatre_units:
            yield "theatre_units", "theatre_units and the theatre columns would count twice. Clear one."
        elif "theatre" not in mapping.second_gives:
            remedy = "List theatre_units, or take them from a second table (second_gives)."
            yield "second_gives", f"theatre times cannot stand on the rows of stays. {remedy}"


def _second(mapping: RecordMapping) -> Iterator[Finding]:
    if mapping.theatre_room and "theatre" in mapping.second_gives:
        yield (
            "theatre_room",
            "theatre_room needs the theatre times in the same table as the records. Clear it.",
        )
    if not mapping.second_gives:
        stray = mapping.given("second_table", "second_sheet", "second_episode", "second_order")
        if stray:
            yield "second_gives", f"second_gives is blank. Fill it in, or clear {listed(stray)}."
        return
    if not mapping.episode:
        yield "episode", "episode is blank, and a second table is joined by it. Name its column."
    for each in mapping.second_gives:
        if not (mapping.measures(settings.THEATRE) if each == "theatre" else getattr(mapping, each)):
            yield "second_gives", f"second_gives holds {each}, but no column is named for it. Name one."


def _pairs(mapping: RecordMapping) -> Iterator[Finding]:
    needs = {clock: key for key, clock in settings.CLOCKS.items()}
    needs |= {"theatre_date": "theatre_start", "totals": "count", "emergency_values": "admission_method"}
    needs |= {"day_cases": "count", "ready_to_leave": "start", "theatre_room": "theatre_end"}
    for key in mapping.given(*needs):
        if not mapping.given(needs[key]):
            yield needs[key], f"{key} is given, but {needs[key]} is blank. Name its column."
    if mapping.admission_method and not mapping.emergency_values:
        yield "emergency_values", "emergency_values is blank. List the values that mean an emergency."


def _summary(mapping: RecordMapping) -> Iterator[Finding]:
    if not mapping.count:
        if mapping.one_row_per == "summary":
            yield (
                "count",
                "count is blank, and a summary needs it. Name the column of the number of patients.",
            )
    elif mapping.one_row_per == "stay":
        yield "count", "count cannot stand on the rows of stays. Clear it, or set one_row_per to summary."
    if mapping.day_cases and not (mapping.stay and mapping.same_day_hours):
        yield "day_cases", "day_cases needs stay, and the hours of one day case as same_day_hours. Set both."
    for key in mapping.totals:
        if not mapping.given(key) or key in mapping.second_columns:
            yield "totals", f"totals holds {key}, which names no column of the records. Remove it."


def _period(mapping: RecordMapping) -> Iterator[Finding]:
    if mapping.first_day and mapping.last_day and mapping.last_day < mapping.first_day:
        yield "last_day", "last_day is before first_day. Change one of them."


_CHECKS = (_required, _spans, _shape, _pairs, _summary, _second, _period)
