"""Tables that are brought to the import, but hold no stays."""

import re
from statistics import fmean

from ...reading.text import refusal
from ...scenario.words import quoted
from ..sources.cells import Source
from ..sources.header import has_word, loosely
from ..waits.bands import words_of
from ..waits.table import COUNT, layout_of
from .known_headers import PERIOD, recognised
from .samples import Sample

_OF_A_STAY = {"start", "end", "any_end", "stay", "theatre_time", "theatre_end", "icu_time", "ward_time"}
_OF_BEDS = re.compile(r"beds|beddays|bednights|occup|available|staffed")
_OF_A_WARD = re.compile(r"occupancy|available|staffed")
_LONGEST_MEAN_STAY = 365


def is_waiting_list(source: Source) -> bool:
    """Records of stays may have bands too, of ages or of the wait before them."""
    if not (layout := layout_of(source)):
        return False
    row, spans, _ = layout
    if spans:
        has_counts = min(span.start for span in spans.values()) <= 1 or len(spans) > 2
    else:
        has_counts = any(COUNT.search(words_of(header)) for header in source.sample[row])
    return has_counts and not recognised(source.sample[row]).keys() & _OF_A_STAY


def refuse_waiting_list(source: Source) -> None:
    if is_waiting_list(source):
        raise refusal(
            source.name,
            "it is a waiting list, with patients by how long they have waited, and has no stays. Import "
            "an extract of admissions, then give this file to Load One File (--load) for Waiting now "
            "and the bands.",
        )


def refuse_bed_return(name: str, sample: Sample) -> None:
    """One has no column of numbers but those of beds, and no patients' ids or dates."""
    numeric = [
        n for n, h in enumerate(sample.headers) if sample.kind(n) == "number" and not has_word(h, PERIOD)
    ]
    of_beds = [n for n in numeric if _OF_BEDS.search(loosely(sample.headers[n]))]
    others = [n for n in numeric if n not in of_beds and not has_word(sample.headers[n], "code|id")]
    if others or sample.roles.keys() & {"episode", "spell", "start", "end"}:
        return
    for n in of_beds:
        if (
            _OF_A_WARD.search(loosely(sample.headers[n]))
            or fmean(sample.numbers(n) or [0]) > _LONGEST_MEAN_STAY
        ):
            raise refusal(
                name,
                f"it is a return of beds ({quoted(sample.headers[n])}), with no patients to count, so it "
                "gives no stays. Import a table of admissions with their stays or bed days, and type these "
                "beds on the Wards sheet.",
            )
