"""A mapping proposed from an extract's headers and values, with every guess marked for a person to check."""

from pathlib import Path
from typing import Any

import numpy as np

from ...reading.text import refusal
from ...scenario.words import listed, quoted
from ..arrays import BLANK
from ..columns.clocks import must_be_hhmm
from ..columns.moments import EXCEL_DAYS
from ..mapping import settings
from ..mapping.model import RecordMapping
from ..mapping.settings import ICU, STAY, THEATRE
from ..sources.cells import Source
from ..sources.header import Header, find_header, has_word, may_be_a_patient
from ..sources.opening import open_source
from . import by_values, codes
from .known_headers import THEATRE_WORDS, recognised, says_mean, says_total, unit_in
from .other_tables import refuse_bed_return, refuse_waiting_list
from .own_totals import DAY_CASE_HOURS, Reading, bed_days_column, may_leave_out_day_cases, reconciled
from .samples import Sample
from .unit_kinds import likely_kind
from .whole_file import WholeFile

_SHARE_OF_REPEATED_IDS_IN_STAYS = 0.2
_GUESSED = {
    "start": "the admission",
    "end": "the discharge",
    "stay": "the length of stay",
    "count": "the number of patients",
    "admission_method": "the mark of an emergency",
}
_OTHERS_ARE_PLANNED = "Every value that is not listed here counts as planned."


def proposal_for(path: Path, code_page: str | None) -> RecordMapping:
    source = open_source(path, None, code_page)
    header = find_header(source, _known, 2)
    refuse_waiting_list(source)
    if header is None:
        raise refusal(source.name, "it has no header row. Put the names of the columns above the records.")
    proposal = _Proposal(source, header)
    return RecordMapping(
        code_page=code_page, guesses=proposal.guesses, candidates=proposal.candidates, **proposal.settings
    )


def _known(header: Header) -> float:
    """Of two that know as many, a pair of rows wins: its upper row alone does not tell mean from median."""
    count = len(recognised(header.names))
    return 0 if may_be_a_patient(header.cells, count) else count + 0.5 * bool(header.joined)


class _Proposal:
    """`_found` starts with each role's column, and ends with each setting's."""

    def __init__(self, source: Source, header: Header) -> None:
        rows = source.sample[header.row + 1 :]
        self._sample = Sample(header.names, rows)
        refuse_bed_return(source.name, self._sample)
        roles = self._sample.roles
        is_summary = not roles.keys() & {"episode", "spell", "end", "any_end", THEATRE.end} and (
            "count" in roles or self._has_only_means(roles)
        )
        self._whole = WholeFile(source, header.row, self._sample, is_summary)
        self._sample = Sample(header.names, rows, self._whole.unfit)
        self._found = dict(self._sample.roles)
        self._reading: Reading | None = None
        self.settings: dict[str, Any] = {}
        self.guesses: dict[str, str] = {}
        self._doubt_rooms()
        self._choose_times()
        self._guess_stay()
        self._choose_shape()
        self._reconcile()
        self._keep_one_way()
        self._choose_type()
        self._choose_values()
        self._guess_emergencies()
        self._choose_units_of_time()
        self._choose_day_cases()
        self._doubt_unused()
        self._doubt_passed_over()
        self.settings |= {key: self._header(key) for key in self._found if key in settings.COLUMNS}
        self.candidates = self._sample.candidates(
            [n for key, n in self._found.items() if key in settings.COLUMNS]
        )

    def _header(self, role: str) -> str:
        return self._sample.headers[self._found[role]]

    def _has(self, *roles: str) -> bool:
        return all(role in self._found for role in roles)

    def _take(self, **roles: str) -> None:
        """Give settings the columns of these roles."""
        self._found |= {key: self._found[role] for key, role in roles.items() if role in self._found}

    def _drop(self, *roles: str) -> None:
        self._found = {role: n for role, n in self._found.items() if role not in roles}

    def _has_only_means(self, found: dict[str, int]) -> bool:
        is_dated = found.keys() & {"start", "end", "episode", "spell"}
        return "stay" in found and says_mean(self._sample.headers[found["stay"]]) and not is_dated

    def _values(self, role: str) -> list[str]:
        return self._whole.labels.get(self._found.get(role, BLANK), [])

    def _guess(self, columns: dict[str, int]) -> None:
        self._found |= columns
        for key in columns:
            self.guesses[key] = (
                f"{quoted(self._header(key))} is taken for {_GUESSED[key]}, by its values alone."
            )

    def _doubt_rooms(self) -> None:
        if not (self._has(THEATRE.start, THEATRE.end) and self._sample.has_only_rooms):
            return
        names = " and ".join(quoted(self._header(role)) for role in (THEATRE.start, THEATRE.end))
        if self._has("stay") and not self._has("start") and self._is_the_stay(THEATRE.start, THEATRE.end):
            self._take(start=THEATRE.start, end=THEATRE.end)
            self._drop(THEATRE.start, THEATRE.end)
            self.guesses["start"] = f"{names} are taken for the time in a bed, as they span the whole stay."
        else:
            self.guesses[THEATRE.start] = f"If {names} are times in a bed, name them as start and end."

    def _is_the_stay(self, start: str, end: str) -> bool:
        days = self._sample.days_between(self._found[start], self._found[end])
        stays = self._sample.amounts(self._found["stay"])
        return any(np.isclose(stays, days * scale, 0.05).mean() > 0.8 for scale in (1, 24, 1440))

    def _guess_stay(self) -> None:
        """Where the headers leave it open."""
        is_a_patient = self._has("episode") or self._has("spell")
        if not (self._has_only_means(self._found) or (self._has("count") and not is_a_patient)):
            self._guess(by_values.times(self._sample, self._found))
        if not (is_a_patient or any(map(self._has, ("start", "end", THEATRE.end)))):
            self._guess(by_values.summary(self._sample, self._found))
        others = ("end", "stay", "ward_time", THEATRE.end, THEATRE.duration)
        if (self._has(ICU.duration) or self._has(ICU.end)) and not any(map(self._has, others)):
            self.guesses["stay"] = "No column gives the whole stay. Left blank, patients use only the ICU."

    def _guess_emergencies(self) -> None:
        if not self._has("admission_method") and (
            flag := by_values.emergency_flag(self._sample, self._found)
        ):
            self._guess({"admission_method": flag[0]})
            self.settings["emergency_values"] = flag[1]
            self.guesses["emergency_values"] = _OTHERS_ARE_PLANNED

    def _choose_times(self) -> None:
        """A bare Start and End belong to the operation in a theatre log, and elsewhere to the stay."""
        has_stay = any(map(self._has, ("start", "end", "part_start", "stay", "ward_time")))
        is_log = not has_stay and any(has_word(each, THEATRE_WORDS) for each in self._sample.headers)
        bare = ("any_start", "any_end") if self._has("any_start", "any_end") else ("start_clock", "end_clock")
        if not has_stay and self._has(THEATRE.start, THEATRE.end):
            if not self._has("any_start", "any_end") or self._is_within_a_day(*bare):
                return
        elif self._has(*bare) and not has_stay and self._is_within_a_day(*bare):
            names = " and ".join(quoted(self._header(role)) for role in bare)
            if is_log or not self._has("any_start"):
                self._take(theatre_start=bare[0], theatre_end=bare[1])
                self.guesses[THEATRE.start] = f"{names} are taken for an operation's times, not a stay's."
                return
            if bare[0] == "any_start":
                self.guesses["start"] = f"If {names} are an operation's times, name them as theatre times."
        for key in ("start", "end"):
            if not self._has(key):
                self._take(**{key: f"part_{key}" if self._has(f"part_{key}") else f"any_{key}"})

    def _is_within_a_day(self, start: str, end: str) -> bool:
        return self._sample.share_on_one_day(self._found[start], self._found[end]) > 0.8

    def _choose_shape(self) -> None:
        shape, parts = "episode", self._has("part_start", "part_end")
        has_stay = self._has("start", "end") or self._has("stay")
        if self._has("count") and not (self._has("start", "end") or self._has(THEATRE.start, THEATRE.end)):
            if self._has("episode") or self._has("spell"):
                self.guesses["count"] = (
                    f"If a row is many patients, name {quoted(self._header('count'))} here."
                )
            else:
                shape = "summary"
        elif self._has_only_means(self._found):
            shape = "summary"
            self.guesses["count"] = "The stays are means, but no column has each row's patients. Add one."
        if has_stay and self._whole.repeated.get("spell"):
            shape = "stay"
            self._take(episode="spell")
            if not (parts or self._has("start")):
                self.guesses["stay"] = "A spell's rows are added up, so this must be each row's own time."
        elif self._whole.repeated.get("episode", 0) > _SHARE_OF_REPEATED_IDS_IN_STAYS:
            if has_stay and (parts or self._has("ward")):
                shape = "stay"
            else:
                self.guesses["episode"] = f"{quoted(self._header('episode'))} repeats, so it is not used."
                self._drop("episode")
        elif not self._has("episode"):
            self._take(episode="spell")
        if shape == "stay" and parts and self._found["part_start"] != self._found.get("start"):
            self._take(start="part_start", end="part_end")
            self._drop("start_clock", "end_clock")
        if shape != "summary":
            self._drop("count")
        self._drop("day_cases")
        self.settings["one_row_per"] = shape

    def _reconcile(self) -> None:
        """A summary's own bed days beat a mean, and its count is the one that turns the mean into them."""
        if not self._has("count"):
            return
        sample, bed_days = self._sample, bed_days_column(self._sample)
        readings = reconciled(sample, sample.columns("stay") or [self._found.get("stay", BLANK)])
        if bed_days is not None:
            self._found["stay"] = bed_days
        if readings:
            self._reading = readings[0]
            self._found |= {"count": readings[0].patients, "stay": readings[0].total}
            if readings[0].day_cases is not None:
                self._found["day_cases"] = readings[0].day_cases
            return
        if self._has("stay") and may_leave_out_day_cases(sample):
            self._found["day_cases"] = sample.roles["day_cases"]
            self.guesses["day_cases"] = f"Clear this if {quoted(self._header('stay'))} counts them already."
        for key in ("count", "stay"):
            if others := [quoted(sample.headers[n]) for n in sample.columns(key) if n != self._found[key]]:
                self.guesses[key] = (
                    f"It could also be {listed(others)}: the table's numbers do not settle it."
                )

    def _keep_one_way(self) -> None:
        """A start and an end are more exact than a duration, so they win where a file has both."""
        if self._has("start", "end") or self._has("stay"):
            self._drop("ward_time")
        for span in (STAY, THEATRE, ICU):
            if self._has(span.start, span.end):
                self._drop(span.duration)
            else:
                self._drop(span.end, *([] if span is STAY else [span.start]))
            if self.settings["one_row_per"] == "stay" and span is not STAY:
                self._drop(span.start, span.end, span.duration, "ward_time")
        for key, clock in settings.CLOCKS.items():
            if not self._has(key) or self._sample.is_clock(self._found[key]):
                self._drop(clock)
        if not (self._has(THEATRE.start) and self._sample.is_clock(self._found[THEATRE.start])):
            self._drop("theatre_date")
        for key, needed in (("theatre_room", THEATRE.end), ("ready_to_leave", STAY.start)):
            if self._has(key) and not (self._has(needed) and self._sample.texts(self._found[key])):
                self._drop(key)

    def _choose_type(self) -> None:
        role = next((each for each in ("sub_type", "any_type", "class") if self._has(each)), None)
        if role and not self._has("type"):
            self._take(type=role)
            self._drop(*{role} & {"sub_type"})
            self.guesses["type"] = (
                f"No column is plainly a specialty, so {quoted(self._header('type'))} is a guess."
            )
        elif not self._has("type"):
            self.settings["shared_type"] = "All patients"
            self.guesses["type"] = "No column is plainly a specialty. Left blank, all patients are one type."

    def _choose_values(self) -> None:
        for unit in self._values("ward"):
            kind = likely_kind(unit)
            if kind and (self.settings["one_row_per"] == "stay" or kind != "theatre_units"):
                self.settings[kind] = (*self.settings.get(kind, ()), unit)
        labels = self._values("admission_method")
        if 0 < len(labels) <= codes.MOST_CODES:
            values = codes.emergency_values(self._header("admission_method"), labels)
            self.settings["emergency_values"] = values
            self.guesses["emergency_values"] = _OTHERS_ARE_PLANNED
        else:
            self._drop("admission_method")
        if others := codes.not_admitted(self._values("class")):
            self.settings["leave_out"] = [f"{self._header('class')}={each}" for each in others]
            self.guesses["leave_out"] = "These rows are taken for visits that need no bed."

    def _choose_units_of_time(self) -> None:
        sample, found = self._sample, self._found
        for span in settings.SPANS:
            if self._has(span.duration):
                is_stated = sample.kind(found[span.duration]) in ("clock", "length")
                self.settings[span.unit] = unit_in(self._header(span.duration)) or (
                    "hours" if is_stated else None
                )
        if self._has("count"):
            amounts = [key for key in settings.AMOUNTS if self._has(key) and not says_mean(self._header(key))]
            self.settings["totals"] = [key for key in amounts if says_total(self._header(key))]
            if self._reading:
                self.settings["totals"] = list(dict.fromkeys(["stay", *self.settings["totals"]]))
                self.settings["stay_in"] = self.settings["stay_in"] or unit_in(
                    sample.headers[self._reading.mean]
                )
            if unclear := [key for key in amounts if key not in self.settings["totals"]]:
                self.guesses["totals"] = (
                    f"Taken for means: {', '.join(unclear)}. List here any that is a total."
                )
        numeric = [
            key for key in settings.TIME_COLUMNS if self._has(key) and sample.kind(found[key]) == "number"
        ]
        if must_be_hhmm([text for key in numeric if "theatre" in key for text in sample.texts(found[key])]):
            numeric = [key for key in numeric if "theatre" not in key]
        if not numeric:
            return
        if all(key.startswith("theatre") and sample.is_clock(found[key]) for key in numeric):
            self.settings["times_in"] = "hhmm"
            self.guesses["times_in"] = "Theatre times such as 845 are taken for times of day."
        elif all(
            EXCEL_DAYS[0] < each < EXCEL_DAYS[1] for key in numeric for each in sample.numbers(found[key])
        ):
            self.settings["times_in"] = "days"
            self.guesses["times_in"] = "The starts and ends are taken for Excel's day numbers."
        else:
            self.guesses["times_in"] = "The starts and ends are numbers, not dates. Give their unit."

    def _doubt_unused(self) -> None:
        """A theatre or ICU column that is passed over would leave that time at 0."""
        by_name = recognised(self._sample.headers)
        for span in (THEATRE, ICU):
            named = [key for key in (span.duration, span.start, span.end) if key in by_name]
            named = [
                key for key in named if by_name[key] not in (self._found.get("start"), self._found.get("end"))
            ]
            if named and not (self._has(span.end) or self._has(span.duration)):
                header = quoted(self._sample.headers[by_name[named[0]]])
                self.guesses[named[0]] = f"{header} could not be used, so there is no {span.noun}."

    def _doubt_passed_over(self) -> None:
        for role, position in sorted(self._whole.unfit):
            if role in ("sub_type", "ward") and not self._has(role) and self._whole.labels[position]:
                header = quoted(self._sample.headers[position])
                self.guesses[role] = f"{header} is not used, as it would show single patients."

    def _choose_day_cases(self) -> None:
        if self._has("start", "end") and not self._has("end_clock"):
            ends = self._sample.texts(self._found["end"])
            is_dates = all(":" not in end or "00:00" in end for end in ends)
            has_any = is_dates and self._sample.share_on_one_day(self._found["start"], self._found["end"]) > 0
        else:
            has_any = self._has("stay") and 0 in self._sample.numbers(self._found["stay"])
        if has_any or self._has("day_cases"):
            self.settings["same_day_hours"] = DAY_CASE_HOURS
            self.guesses["same_day_hours"] = (
                "Some stays start and end on one day. Give the hours that one takes."
            )
