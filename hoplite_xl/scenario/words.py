"""How names are tidied and compared, and how figures read in a sentence."""

import difflib
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice

from .errors import InputError

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_TOTAL = re.compile(
    r"((grand |running |sub[ -]?)?totals?(( \w+){0,3} (beds|patients|wards|types|mix|capacity))?"
    r"|sum|all (wards|types)|gesamt|gesamtergebnis|summe|totaal|totale)( \(.*\))? ?:?"
)
_SUBTOTAL = re.compile(r"(.* (sub[ -]?)?totals?|totals? ?[-–:,] .*|overall|whole hospital) ?:?")
_MOST_SUGGESTION_CANDIDATES = 500
_FEW = 10


def tidy(text: str) -> str:
    """The text without stray, doubled, non-breaking or invisible spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def fold(name: str) -> str:
    """The form in which two names count as the same."""
    return tidy(name).casefold()


def fold_heading(heading: str) -> str:
    """The form in which two headings count as the same: letters and digits, without the unit in brackets."""
    return re.sub(r"\(.*?\)|[\W_]", "", heading).casefold()


def is_total_label(name: str) -> bool:
    """Whether this is what people call the totals row under a table."""
    return _TOTAL.fullmatch(fold(name)) is not None


def is_subtotal_label(name: str) -> bool:
    """Whether this reads like Excel's own subtotals ("Surgery Total"), or is a total if it is no type."""
    return _SUBTOTAL.fullmatch(fold(name)) is not None


def did_you_mean(name: str, known: Iterable[str], otherwise: str = "") -> str:
    """A sentence that offers the closest known name, or `otherwise`."""
    candidates = {fold(each): each for each in islice(known, _MOST_SUGGESTION_CANDIDATES)}
    close = difflib.get_close_matches(fold(name)[:60], candidates, n=1)
    return f'Did you mean "{candidates[close[0]]}"?' if close else otherwise


def quoted(value: object) -> str:
    """A user's text in quotes, cut short and without control characters."""
    text = "".join(each if each.isprintable() else "?" for each in str(value)[:61])
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'


def figure(value: float, decimals: int = 2) -> str:
    """A number with thousands separators and no trailing zeros. A small one never reads as 0."""
    text = f"{value:,.{decimals}f}"
    if "." in text:
        text = text.rstrip("0").rstrip(".")
    if text in ("0", "-0"):
        return f"{value:.1g}" if abs(value) > 1e-7 else "0"
    return text


def at_most(value: float) -> str:
    """A limit in words, rounded down so that the figure can be typed back in."""
    return figure(math.floor(value * 100 + 1e-6) / 100)


def counted(value: float, noun: str, decimals: int = 1) -> str:
    """For instance "1 bed" or "11.4 patients"."""
    text = figure(value, decimals)
    return f"{text} {noun}{'' if text == '1' else 's'}"


def decimals_for(count: float, *beside: float) -> int:
    """None for patients or beds, unless they are few, or would read the same as a count that differs."""
    is_close = any(round(count) == round(other) and round(count, 1) != round(other, 1) for other in beside)
    return 1 if abs(count) < _FEW or is_close else 0


def whole(count: float, *beside: float) -> str:
    return figure(count, decimals_for(count, *beside))


def whole_counted(count: float, noun: str) -> str:
    """For instance "24 beds" or "1.5 beds"."""
    return counted(count, noun, decimals_for(count))


def rounded_up(count: float) -> float:
    """As it is shown, and still enough when it is typed in as a target."""
    scale = 10 ** decimals_for(count)
    return float(math.ceil(count * scale - 1e-6) / scale)


def listed(items: Sequence[str], most: int = 6, rest: str = "") -> str:
    """For instance "A, B and C", or "A, B and 7 others". Counts end in `rest`, or the 7 would read as one."""
    if len(items) > most:
        items = [*items[: most - 1], rest or f"{len(items) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def sentence(text: str) -> str:
    """The text with a capital, leaving the rest as it is."""
    return text[:1].upper() + text[1:]


def position_of(name: str, names: list[str], noun: str) -> int:
    if name in names:
        return names.index(name)
    wanted = fold(str(name))
    for index, each in enumerate(names):
        if fold(each) == wanted:
            return index
    advice = did_you_mean(str(name), names, f"Use one of: {', '.join(names[:8])}.")
    raise InputError(f"there is no {noun} {quoted(name)}. {advice}")
