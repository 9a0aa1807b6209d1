"""What all the rows show of the columns of names and ids: an unsorted extract seldom repeats near its top."""

import numpy as np

from ...scenario.fields import MOST_SUB_TYPES
from ..arrays import BLANK, Codes, Names
from ..columns.identifiers import patients_in, sign_of_ids, too_many_values
from ..columns.ids import ids_in
from ..columns.names import names_in
from ..sources.cells import Source, WantedColumns
from .codes import not_admitted
from .known_headers import every_column
from .samples import Sample

_NAMED_ROLES = ("class", "admission_method", "type", "sub_type", "any_type", "ward")


class WholeFile:
    """`unfit` has each role with the columns that an import would refuse for it: empty ones, and ids.

    `repeated` has the share of the spell's and the episode's ids that are on an earlier row too.
    """

    def __init__(self, source: Source, header_row: int, sample: Sample, is_summary: bool) -> None:
        named = [(role, n) for role in _NAMED_ROLES for n in every_column(sample.headers, role)]
        ids: dict[str, int] = {
            role: sample.roles[role] for role in ("episode", "spell") if role in sample.roles
        }
        self.labels: dict[int, list[str]] = {}
        self.repeated: dict[str, float] = {}
        self.unfit: set[tuple[str, int]] = set()
        self._chosen: dict[str, Names] = {}
        self._episodes: Codes | None = None
        if not (named or ids):
            return
        wanted = WantedColumns({n for _, n in named}, {*ids.values()}, set(), set())
        cells = source.read(header_row, wanted, None, lambda fraction: None)
        for role, position in ids.items():
            codes = ids_in(cells.columns[position]).codes
            if rows := np.count_nonzero(codes != BLANK):
                self._episodes, self.repeated[role] = codes, 1 - patients_in(codes != BLANK, codes) / rows
            else:
                self.unfit.add((role, position))
        for role, position in named:
            names, unreadable = names_in(cells.names[position])
            names = Names(np.where(unreadable, BLANK, names.codes), names.labels)
            self.labels[position] = [names.labels[n] for n in np.unique(names.codes) if n != BLANK]
            if self._suits(role, sample.headers[position], names, is_summary):
                self._chosen.setdefault(role, names)
            else:
                self.unfit.add((role, position))

    def _suits(self, role: str, header: str, names: Names, is_summary: bool) -> bool:
        """As the import judges it: whole, and then in the rows that the proposal keeps."""
        filled, episodes = names.codes != BLANK, None if role == "ward" else self._episodes
        kept, groups = filled, names.codes
        if classes := self._chosen.get("class"):
            kept = filled & ~classes.among(not_admitted(classes.labels))
        for within in ("type", "admission_method") if role == "sub_type" else ():
            if other := self._chosen.get(within):
                groups = groups * (len(other.labels) + 1) + other.codes + 1
        values = len(np.unique(groups[kept]))
        whole, left = (np.inf if is_summary else patients_in(rows, episodes) for rows in (filled, kept))
        return 0 < values <= MOST_SUB_TYPES and not (
            sign_of_ids(header, names, whole) or too_many_values(values, left)
        )
