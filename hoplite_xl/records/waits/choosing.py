"""Which rows of a table of waits count. Rows that share a name are never added without a word."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from ...reading.text import refusal
from ...scenario import Problem
from ...scenario.findings import flagged
from ...scenario.words import counted, fold, listed, quoted
from ..arrays import BLANK, Mask, Names, Numbers
from ..columns.identifiers import sign_of_ids
from ..columns.keys import combined, holds_numbers, key_of, kinds_of_row
from ..columns.names import may_be_a_total
from ..episodes.subtotals import Amounts, subtotals_among
from ..episodes.sums import step_of
from ..mapping.model import DateOrderError, OpenColumnError
from .bands import NO_COUNT, overlaps, span_of, with_units, words_of
from .periods import days_of, places_in_a_year
from .table import WaitsTable

_PROVIDER = re.compile(r"hospital|provider|trust|board|site|organi[sz]ation|facility|location")
# Each patient is in just one of such a column's groups, and all of them are the hospital's to treat.
_SPLITS_A_LIST = re.compile(
    r"\bage\b|adult|child|\bsex\b|gender|ethnic|depriv|imd\b|quintile|priority|urgency|commissioner"
    r"|consultant|surgeon|procedure"
)
_NOT_ADMITTED = re.compile(r"out.?patient|\bopd?\b|\bno[nt].?admi|(without|\bno) (a )?(decision|dta)")
_ADMITTED = re.compile(r"in.?patient|day.?case|\b(ip|dc|ipdc|dta)\b|admit")
_YES, _NO = {"y", "yes", "true", "1"}, {"n", "no", "false", "0"}


def is_named_by(hospital: str, label: str) -> bool:
    """Whether the hospital's name holds this code or name, or is a part of it."""
    return bool(re.search(rf"\b{re.escape(fold(label))}\b", fold(hospital))) or fold(hospital) in fold(label)


class Choice:
    """It leaves the rows that count in the table's tally. `said` tells what was taken, and any doubts."""

    def __init__(
        self, table: WaitsTable, specialty: int, hospital: str, is_type: Callable[[str], bool]
    ) -> None:
        self._table, self._specialty, self._is_type = table, specialty, is_type
        self._names = table.columns[specialty]
        self._others = {n: c for n, c in table.columns.items() if n not in (specialty, table.band_column)}
        self._answered = {n for key, n in table.named.items() if key.startswith("keep")}
        self.said: list[str] = []
        self.day = 0
        self._take_own(hospital)
        self._take_admitted()
        self._take_latest()

    @property
    def _kept(self) -> Mask:
        return self._table.tally.kept

    def _keep(self, rows: Mask) -> None:
        self._table.tally.reject(~rows, "Not taken", by_choice=True)

    def _labels(self, column: int) -> list[str]:
        return self._table.columns[column].at(self._kept).used

    def _header(self, column: int) -> str:
        return quoted(self._table.headers[column])

    def _says(self, column: int, pattern: re.Pattern[str]) -> bool:
        return pattern.search(words_of(self._table.headers[column])) is not None

    def _take(self, column: int, labels: list[str], why: str) -> None:
        self._keep(self._others[column].among(labels))
        self.said.append(f"Taken from {self._header(column)}: {listed([*map(quoted, labels)], 3)}, {why}.")

    def _take_own(self, hospital: str) -> None:
        for n in (n for n in self._others if self._says(n, _PROVIDER) and n not in self._answered):
            own = [label for label in self._labels(n) if len(label) > 2 and is_named_by(hospital, label)]
            if len(own) == 1 < len(self._labels(n)):
                self._take(n, own, "as in the hospital's name")

    def _take_admitted(self) -> None:
        for n in (n for n in self._others if n not in self._answered):
            labels = self._labels(n)
            others = [label for label in labels if _NOT_ADMITTED.search(words_of(label))]
            admitted = [each for each in labels if _ADMITTED.search(words_of(each)) and each not in others]
            if self._says(n, _ADMITTED) and {*map(fold, labels)} <= _YES | _NO:
                admitted, others = ([x for x in labels if fold(x) in words] for words in (_YES, _NO))
                admitted, others = (others, admitted) if self._says(n, _NOT_ADMITTED) else (admitted, others)
            if admitted and others:
                self._take(n, admitted, "as the others wait for no admission")
            elif others and others == labels:
                self.said.append(
                    flagged(f"{self._header(n)} says that these patients wait for no admission.")
                )
            if admitted and (others or admitted == labels):
                self._answered.add(n)

    def _take_latest(self) -> None:
        """A list is a stock, so its counts at several dates are mostly of the same patients."""
        has_year, before = False, self._kept.copy()
        for n in sorted(self._others, key=lambda n: "year" not in fold(self._table.headers[n])):
            labels = [label for label in self._labels(n) if not may_be_a_total(label)]
            days = self._days(n, labels)
            self.day = max(self.day, *days or [0])
            days = days or (places_in_a_year(self._table.headers[n], labels) if has_year else None)
            has_year |= bool(days) and all(len(label) == 4 for label in labels)
            if days and len(self._labels(n)) > 1:
                ordered = [label for _, label in sorted(zip(days, labels, strict=True))]
                before = self._kept & self._others[n].among(ordered[-2:])
                latest = [label for label, day in zip(labels, days, strict=True) if day == max(days)]
                self._take(n, latest, "as the latest")
        self.said += self._missing_since(before & ~self._kept)

    def _days(self, column: int, labels: list[str]) -> list[int] | None:
        stated, header = self._table.mapping.date_order, self._table.headers[column]
        orders = [stated] if stated else ["day-first", "month-first"]
        ways = [days for order in orders if (days := days_of(header, labels, order))]
        if len({np.argmax(days) for days in ways}) > 1:
            cause = f"the latest date in {self._header(column)} depends on whether the day or month is first"
            remedy = "Write the dates as 2025-01-31, or keep only the latest."
            raise DateOrderError([Problem(self._table.place(column=column), f"{cause}. {remedy}")])
        return ways[0] if ways else None

    def _missing_since(self, earlier: Mask) -> Iterator[str]:
        for n, names in self._table.columns.items():
            if n == self._specialty or self._says(n, _PROVIDER):
                if missing := sorted({*names.at(earlier).used} - {*self._labels(n)}):
                    which = listed([*map(quoted, missing)], 4)
                    yield flagged(f"Left out, as they have no row at that date: {which}.")

    def settle(self, counts: Numbers) -> None:
        """Leave out the totals, and then account for each column in which the rows of one name differ."""
        self._leave_out_sums(np.nan_to_num(counts))
        table, is_blank = self._table, self._names.codes == BLANK
        self._keep(~table.is_total(self._specialty))
        self._keep(~np.any([is_blank & table.is_total(n) for n in table.columns], axis=0))
        lists = [c for n, c in table.columns.items() if n not in self._others]
        varying = {
            n: names
            for n, names in self._others.items()
            if kinds_of_row([*lists, names], self._kept) > kinds_of_row(lists, self._kept)
            and not self._is_an_amount(n)
        }
        key = key_of(
            varying | {-1: Names(combined(lists, self._kept | True), ["list"] * len(counts))}, self._kept
        )
        added = [n for n in varying if self._adds_up(n)]
        for n in sorted(varying, key=lambda n: n not in key):
            is_aside = holds_numbers(varying[n]) or (varying[n].codes[self._kept] == BLANK).any()
            if n not in added and (n in key or not (is_aside or self._follows(n, added))):
                raise self._question(n)
        if added:
            self.said.append(f"Rows that differ in {listed([*map(self._header, added)])} are added up.")
        if alike := self._kept.sum() - kinds_of_row([*lists, *varying.values()], self._kept):
            some = counted(alike, "row")
            self.said.append(
                flagged(f"Nothing tells {some} from another of the same name. They are added up.")
            )

    def _is_an_amount(self, column: int) -> bool:
        labels = self._labels(column)
        is_number = holds_numbers(self._others[column])
        return is_number and (self._says(column, NO_COUNT) or not all(map(str.isdecimal, labels)))

    def _leave_out_sums(self, counts: Numbers) -> None:
        values = np.c_[counts.sum(axis=1), counts] if counts.shape[1] > 1 else counts
        amounts = Amounts(values[:, :20], np.full(values[:, :20].shape, step_of(counts[self._kept])))
        columns = {
            n: c for n, c in self._table.columns.items() if n not in self._others or not self._is_an_amount(n)
        }
        for each in list(subtotals_among(columns, amounts, self._kept.copy())):
            is_a_list = each.column == self._specialty and bool(each.label)
            is_split = each.column in self._others and self._says(each.column, _SPLITS_A_LIST)
            if each.column == self._table.band_column or (
                is_split and not (each.parts[1:] or each.sure.any())
            ):
                continue
            if is_a_list and self._is_type(each.label) and not any(map(self._is_type, each.parts)):
                self._keep(~self._names.among(each.parts))  # the hospital has the whole as one type
                continue
            self._keep(
                ~(each.rows if is_a_list and may_be_a_total(each.label) else each.sure)
                if each.label
                else ~each.rows
            )
            if (each.rows & self._kept).any() and (not is_a_list or self._is_type(each.label)):
                self.said.append(flagged(each.finding(self._table.headers[each.column])))

    def _adds_up(self, column: int) -> bool:
        if column in self._answered:
            return not self._overlaps(column)
        return self._says(column, _SPLITS_A_LIST) and not self._overlaps(column)

    def _overlaps(self, column: int) -> bool:
        """As "All" does, or ages of 65+ and 75+."""
        spans = [span for label in self._labels(column) if (span := span_of(label))]
        return bool(
            (self._table.is_total(column) & self._kept).any()
            or (spans and any(overlaps(with_units(spans, 0))))
        )

    def _follows(self, column: int, added: list[int]) -> bool:
        """As a code follows from its name, or a region from a hospital that the user has answered for."""
        own = kinds_of_row([self._others[column]], self._kept)
        for n in added:
            both, other = (
                kinds_of_row([self._others[m] for m in ms], self._kept) for ms in ({n, column}, [n])
            )
            if both == other and (own == other or n in self._answered):
                return True
        return False

    def _question(self, column: int) -> Exception:
        table, labels, header = self._table, self._labels(column), self._header(column)
        if sign_of_ids(table.headers[column], self._others[column].at(self._kept), self._kept.sum()):
            cause = f"rows of one specialty differ in {header}, which may name single patients"
            return refusal(table.place(column=column), f"{cause}. Delete it, and the rows are added up.")
        may_add = not self._overlaps(column)
        cause = f"rows of one specialty differ in {header} ({listed([*map(quoted, labels)], 4)})"
        remedy = "Keep only the rows of your own list"
        remedy += ", or put its name in the hospital's Name." if self._says(column, _PROVIDER) else "."
        remedy += " If all are different patients who wait here, delete that column to add them up." * may_add
        error = OpenColumnError([Problem(table.place(column=column), f"{cause}. {remedy}")])
        error.header, error.labels, error.may_add = table.headers[column], labels, may_add
        return error
