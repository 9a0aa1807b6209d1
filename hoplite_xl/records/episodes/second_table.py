"""A second table, joined by the episode id, that gives the type, the revenue or the theatre times."""

import numpy as np
import pandas as pd

from ...scenario import InputError
from ...scenario.words import quoted
from ..arrays import BLANK, Cells, Codes, Mask, Names, Numbers, firsts, in_order, marked, repeats, totals
from ..columns.ids import Ids
from ..columns.row_tally import RowTally
from ..columns.table import Table
from ..mapping.settings import THEATRE
from .spans import dated, hours_of, overlapping


class SecondTable:
    """Its arrays go by the records' episode codes, with one more entry that answers for BLANK."""

    def __init__(self, table: Table, ids: Ids) -> None:
        assert table.ids is not None
        self.table = table
        self._size = ids.size
        self._episodes = table.ids.among(ids)
        tally = table.tally
        table.reject_unnamed()
        if (self._episodes[tally.kept] == BLANK).all():
            column = quoted(table.headers["second_episode"])
            message = f"no id in {column} of {tally.name} is in the records. Name the column that both share."
            raise InputError([table.mapping.problem("second_episode", message)])
        tally.reject(self._episodes == BLANK, "Its episode is not in the records", by_choice=True)
        tally.reject(
            repeats(tally.kept, self._episodes, *table.every_value()), "Repeats an earlier row", is_copy=True
        )
        # A row whose cells have shifted may still show whose it is.
        candidates = tally.kept | tally.shifted
        table.reject_faults()
        self._hours = hours_of(table, THEATRE)
        self._start = dated(table, THEATRE.start)  # times of day alone may belong to different days
        tally.reject(overlapping(tally.kept, self._episodes, self._start, self._hours), "Operations overlap")
        self.names = {
            key: Names(self._earliest(n.codes, n.codes != BLANK, BLANK), n.labels)
            for key, n in table.names.items()
            if key in table.headers
        }
        revenue = table.column("revenue")
        tally.reject(revenue < 0, "Negative revenue")
        self.revenue, notes = agreed_revenue(tally.kept, self._episodes, revenue, self._size)
        table.notes += notes
        self._faulty = marked(self._episodes[candidates & ~tally.kept], self._size)

    def _earliest(self, values: Cells, given: Mask, blank: float) -> Cells:
        """Each episode's value from its earliest row. Where that cannot be told, its rows are rejected."""
        tally, episodes = self.table.tally, self._episodes
        rows = tally.kept & given
        order = self.table.column("second_order")
        ordered = in_order(rows, episodes, order if "second_order" in self.table.values else None)
        found = firsts(ordered, episodes, values, self._size, blank)
        is_later = order > firsts(ordered, episodes, order, self._size, np.nan)[episodes]
        unsettled = marked(episodes[rows & (values != found[episodes]) & ~is_later], self._size)
        tally.reject(
            unsettled[episodes], "Rows of one episode disagree, and second_order does not tell the first"
        )
        return found

    @property
    def theatre_hours(self) -> Numbers:
        """All of each episode's operations together, or NaN if it has none."""
        rows = self.table.tally.kept & ~np.isnan(self._hours)
        hours = totals(self._episodes[rows], self._hours[rows], self._size)
        return np.where(marked(self._episodes[rows], self._size - 1), hours, np.nan)

    @property
    def first_operations(self) -> Numbers:
        """When each episode's first operation starts."""
        found, rows = np.full(self._size, np.nan), self.table.tally.kept
        np.fmin.at(found, self._episodes[rows], self._start[rows])
        return found

    def theatre_hours_within(self, episodes: Codes, start: Numbers, hours: Numbers) -> Numbers | None:
        """The theatre time that falls within each of these stays. None unless all have their times."""
        rows = self.table.tally.kept & (self._hours > 0)
        if np.isnan(self._start[rows]).any() or np.isnan(start).any():
            return None
        stays = pd.DataFrame({"episode": episodes, "stay": np.arange(len(episodes))})
        pairs = stays.merge(
            pd.DataFrame({"episode": self._episodes[rows], "operation": np.flatnonzero(rows)})
        )
        stay, operation = pairs["stay"].to_numpy(), pairs["operation"].to_numpy()
        delay = (self._start[operation] - start[stay]) / 3600
        shared = np.minimum(delay + self._hours[operation], hours[stay]) - np.maximum(delay, 0)
        return totals(stay, np.maximum(shared, 0), len(episodes))

    def reject_faulty(self, tally: RowTally, episodes: Codes) -> None:
        tally.reject(self._faulty[episodes], "The episode has a rejected row in the second table")

    def close(self, used: Codes) -> None:
        """Account for the rows of episodes that the records did not give."""
        unused = ~marked(used, self._size)[self._episodes]
        self.table.tally.reject(unused, "Its episode is not used", by_choice=True)


def agreed_revenue(rows: Mask, episodes: Codes, revenue: Numbers, size: int) -> tuple[Numbers, list[str]]:
    """Each episode's revenue where its rows give one amount, and a note if any give several."""
    rows = rows & ~np.isnan(revenue)
    found = np.full(size, np.nan)
    found[episodes[rows]] = revenue[rows]
    disputed = np.unique(episodes[rows & (revenue != found[episodes])])
    found[disputed] = np.nan
    note = (
        f"Revenue differs between the rows of {len(disputed):,} of the episodes, so theirs is taken as not "
        "recorded. Give each episode's whole revenue once, or the same on each of its rows."
    )
    return found, [note] if len(disputed) else []
