"""Times of day in a column of their own, with or without a colon."""

import re
from collections.abc import Iterable

import numpy as np

from ...reading.dates import clock_reading, split_moment
from ...scenario.words import tidy
from ..arrays import BLANK_WORDS, Cells, decoded, distinct_bytes
from .moments import DAY, Moments

_BARE = re.compile(r"(\d{1,6})(?:\.0)?", re.ASCII)
_FRACTION = re.compile(r"0(?:[.,]\d+)?", re.ASCII)
_WITHOUT_COLON = re.compile(r"(\d{1,2})(?:[h.](\d\d)|h|(?= ?[ap]))( ?[ap]\.?m\.?)?", re.ASCII)
_FEWEST_TO_TELL = 20


def clocks_in(cells: Cells) -> Moments:
    """Seconds since midnight. The column as a whole shows whether 7 is 07:00, 00:07 or 00:00:07."""
    codes, spellings = distinct_bytes(cells)
    texts = [tidy(text).lower() for text in decoded(spellings)]
    bare = [int(found[1]) for text in texts if (found := _BARE.fullmatch(text))]
    longest = max((len(found[1]) for text in texts if (found := _BARE.fullmatch(text))), default=0)
    digits = 2 if longest <= 2 and max(bare, default=0) <= 24 else 4 if longest <= 4 else 6
    # 8.30 is a time of day only where no cell, such as 8.5 or 8.75, shows decimal hours.
    is_decimal = any(re.fullmatch(r"[1-9]\d?\.(\d|[6-9]\d|\d{3,})", text) for text in texts)
    is_fraction = all(_FRACTION.fullmatch(text) for text in texts if text[:1].isdigit())

    def reading(text: str) -> tuple[float | None, float | None]:
        if is_fraction and text[:1].isdigit():  # of a day, as Excel keeps it
            return round(float(text.replace(",", ".")) * DAY), None
        if found := _BARE.fullmatch(text):
            padded = found[1].zfill(digits).ljust(6, "0")
            text = f"{padded[:2]}:{padded[2:4]}:{padded[4:]}"
        elif (found := _WITHOUT_COLON.fullmatch(text)) and not is_decimal:
            text = f"{found[1]}:{found[2] or '00'}{found[3] or ''}"
        return clock_reading(split_moment(text)[1]) or (None, None)

    local, ahead = np.array([reading(text) for text in texts], dtype=float).reshape(-1, 2)[codes].T
    blank = np.array([tidy(text) in BLANK_WORDS for text in decoded(spellings)], dtype=bool)[codes]
    return Moments(local, ahead, np.isnan(local) & ~blank, ~np.isnan(local))


def on_days(clocks: Moments, days: Moments) -> Moments:
    """Each time of day on its row's date. One that has a date already keeps it."""
    joined = clocks.undated & ~np.isnan(days.local)
    local = np.where(joined, days.local // DAY * DAY + clocks.local, clocks.local)
    return Moments(local, clocks.ahead, clocks.unreadable, clocks.undated & ~joined)


def with_clocks(days: Moments, clocks: Moments) -> Moments:
    """Each date at its row's time of day, where there is one."""
    local = np.where(clocks.undated, days.local // DAY * DAY + clocks.local, days.local)
    return days._replace(local=local, ahead=np.where(np.isnan(clocks.ahead), days.ahead, clocks.ahead))


def could_be_hhmm(texts: Iterable[str]) -> bool:
    """Whether these are whole numbers, of which nearly all can be times such as 845."""
    filled = [text for text in map(tidy, texts) if text not in BLANK_WORDS]
    numbers = [int(found[1]) for text in filled if (found := _BARE.fullmatch(text))]
    fitting = sum(number <= 2400 and number % 100 < 60 for number in numbers)
    return fitting > 0.9 * len(numbers) > 0.45 * len(filled) and max(numbers) >= 100


def must_be_hhmm(texts: list[str]) -> bool:
    """A leading zero shows it. So do many numbers that skip 60 to 99, as counts of minutes would not."""
    different = {text for text in map(tidy, texts) if _BARE.fullmatch(text) and len(text) >= 3}
    padded = any(len(text) == 4 and text.isdigit() and text[0] == "0" for text in different)
    fit = all(text[-2] < "6" for text in different if text.isdigit() and text != "9999")
    return could_be_hhmm(texts) and (padded or (fit and len(different) >= _FEWEST_TO_TELL))
