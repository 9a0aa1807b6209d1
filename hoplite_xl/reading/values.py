"""A typed entry into the value it means, or the reason why that cannot be told."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any, Literal

from ..scenario.fields import Field
from ..scenario.words import fold_heading, quoted, tidy
from .dates import day_readings

# A time shows only the hour of the day (h:mm); a duration runs on past 24 hours ([h]:mm).
Form = Literal["percent", "time", "duration", "date"]


@dataclass(frozen=True)
class Shown:
    """A number whose cell format changes its meaning: 0.43 shown as 43%, or 0.0625 shown as 1:30."""

    number: float
    form: Form


@dataclass(frozen=True)
class CellError:
    """An error value such as #DIV/0!, or a formula that was never calculated."""

    text: str


UNCALCULATED = "#UNCALCULATED"

Cell = str | float | bool | Shown | CellError | None
DecimalMark = Literal[".", ","] | None

_CURRENCY = re.compile(r"^(?:[A-Z]{0,3}[$€£¥₹]|AUD|USD|EUR|GBP|NZD|CAD|CHF) ?| ?(?:[$€£¥₹]|AUD|USD|EUR|GBP)$")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_HOURS_UNIT = re.compile(r" ?(h|hrs?|hours?)$", re.IGNORECASE)
_DAYS = re.compile(r"(.*\d) ?(?:d|days?)", re.IGNORECASE)
# Excel counts days from this one. No week's number is as high as the day of 1950.
_EXCEL_DAY_0, _LEAST_SERIAL, _MOST_SERIAL = date(1899, 12, 30), 18_264, 109_000
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, group in ((".", ","), (",", "."))
}
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SWITCH = dict.fromkeys(("yes", "y", "true", "on", "1"), True)
_SWITCH |= dict.fromkeys(("no", "n", "false", "off", "0"), False)


class Unreadable(ValueError):
    """Its text is the cause and the remedy."""


def _readings(text: str) -> dict[str, float]:
    """What the text means with a decimal point, and with a decimal comma, where it means anything."""
    text = text.replace("\u2212", "-")
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
        for mark, spelling in _SPELLINGS.items()
        if len(text) < 400 and spelling.fullmatch(text)
    }


def decimal_mark_of(texts: Iterable[str], default: DecimalMark = None) -> DecimalMark:
    """The decimal mark that the unambiguous numbers among these texts agree on."""
    marks: set[str] = set()
    for text in texts:
        if "." in text or "," in text:
            readings = _readings(_CURRENCY.sub("", text).removesuffix("%").strip())
            if len(readings) == 1:
                marks.update(readings)
    if len(marks) == 2:
        return None
    return "," if "," in marks else "." if marks else default


def is_number(text: str) -> bool:
    return bool(_readings(_CURRENCY.sub("", text).removesuffix("%").strip()))


def number_from(text: str, field: Field, mark: DecimalMark) -> float:
    """A number as people type it: 1,500.00, 1.500,00, $1500, 43%, 1:30."""
    bare = text if text.isascii() else text.translate(_FULL_WIDTH)
    if field.kind == "percent":
        bare = bare.removesuffix("%").strip()
    elif field.kind == "money":
        if mark is None and bare.startswith(("$", "£")) and "," in bare:
            mark = "."  # nobody means a dollar and a half by $1,500
        bare = _CURRENCY.sub("", bare)
    elif field.kind == "hours":
        if days := _DAYS.fullmatch(bare):
            return round(
                24 * number_from(days[1], replace(field, kind="number", high=field.high / 24), None), 9
            )
        bare = _HOURS_UNIT.sub("", bare)
        if clock := _CLOCK.fullmatch(bare):
            return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
    if bare.isascii() and bare.isdigit():
        return float(bare)
    readings = _readings(bare)
    if not readings:
        raise Unreadable(f"{field.noun} is {quoted(text)}, which is not a number. Type a plain number.")
    low, high = min(readings.values(), key=abs), max(readings.values(), key=abs)
    if low == high or field.kind == "percent" or (high > field.high and field.kind != "whole"):
        return low
    if mark is None:
        raise Unreadable(f"{quoted(text)} could mean {low:g} or {high:g}. Write {low:.4f} or {high:.0f}.")
    return readings[mark]


def value_from(cell: Cell, field: Field, mark: DecimalMark = None) -> Any:
    """The value that a cell or a text field gives this input. None if it is blank."""
    if isinstance(cell, str):
        cell = tidy(cell) or None
    if cell is None:
        return None
    if isinstance(cell, CellError):
        if cell.text == UNCALCULATED:
            raise Unreadable(
                "this formula has no stored value. Open the workbook in Excel and save it, or type the value."
            )
        raise Unreadable(f"the cell shows the error {cell.text}. Mend its formula, or type a value.")
    if field.kind == "text":
        return _text_from(cell)
    if field.kind == "switch":
        return _SWITCH.get(_text_from(cell).casefold(), _text_from(cell))
    if field.kind == "choice":
        choices = {fold_heading(choice): choice for choice in field.choices}
        return choices.get(fold_heading(_text_from(cell)), _text_from(cell))
    if field.kind == "weights":
        return _weights_in(cell, field)
    if field.kind in ("date", "week") and (day := _day_in(cell, field)):
        return day.isoformat()
    number = _number_in(cell, field, mark)
    # A formula such as =0.1*3*80 misses a whole number by less than Excel can show.
    return round(number) if field.kind in ("whole", "week") and round(number, 10).is_integer() else number


def _weights_in(cell: str | float | bool | Shown, field: Field) -> tuple[float, ...]:
    """Between them stand spaces or semicolons, or else commas. So 0,83 1,07 has decimal commas."""
    if not isinstance(cell, str):
        return (cell.number if isinstance(cell, Shown) else float(cell),)
    parts = re.sub(r" ?%", "", cell).strip("[]() ").replace(";", " ").replace(", ", " ").split()
    if len(parts) != field.length and sum(part.count(",") + 1 for part in parts) == field.length:
        parts = [each for part in parts for each in part.split(",")]
    parts = [part.rstrip(",") for part in parts]
    one = replace(field, label=f"A number in {field.noun}", kind="number")
    mark = decimal_mark_of(parts, None if "," in "".join(parts) else ".")
    return tuple(number_from(part, one, mark) for part in parts)


def _day_in(cell: str | float | bool | Shown, field: Field) -> date | None:
    """None for what may be the number of a week."""
    if isinstance(cell, str):
        days = sorted(map(date.fromordinal, set(day_readings(cell.removesuffix(" 00:00:00")).values())))
        if len(days) > 1:
            either = " or ".join(f"{each.day} {each:%b %Y}" for each in days[:2])
            raise Unreadable(f"{quoted(cell)} could mean {either}. Write it in that way.")
        if days or (field.kind == "week" and is_number(cell)):
            return days[0] if days else None
    elif _LEAST_SERIAL <= (serial := cell.number if isinstance(cell, Shown) else cell) <= _MOST_SERIAL:
        return _EXCEL_DAY_0 + timedelta(int(serial))
    elif field.kind == "week":
        return None
    what = "neither a week's number nor a date" if field.kind == "week" else "no date"
    raise Unreadable(f"{field.noun} is {what}. Write a date with its year, such as 4 Jan 2027.")


def _text_from(cell: str | float | bool | Shown) -> str:
    if isinstance(cell, Shown):
        raise Unreadable(
            f"Excel has turned this text into a {cell.form}. Type it again with an apostrophe first: '1-2."
        )
    if isinstance(cell, bool):
        return str(cell).upper()
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def as_typed(value: Any) -> Any:
    """The reverse of `value_from`, for the values that are no number and no text."""
    if isinstance(value, tuple):
        return " ".join(repr(float(each)).removesuffix(".0") for each in value)
    return ("yes" if value else "no") if isinstance(value, bool) else value


def _number_in(cell: str | float | bool | Shown, field: Field, mark: DecimalMark) -> float:
    if isinstance(cell, str):
        number = number_from(cell, field, mark)
        # 1.250 is far more often a slip of the decimal mark than a mean stay of 1,250 hours.
        return number_from(cell, field, None) if field.kind == "hours" and number >= 1000 else number
    if isinstance(cell, bool):
        raise Unreadable(f"{field.noun} is {str(cell).upper()}, which is not a number. Type a number.")
    if not isinstance(cell, Shown):
        return float(cell)
    if (cell.form, field.kind) == ("percent", "percent"):
        return round(cell.number * 100, 12)
    if (cell.form, field.kind) == ("time", "hours") and cell.number >= 1:
        raise Unreadable(
            f"{field.noun} is formatted as a time of day, and could mean {cell.number:g} or "
            f"{cell.number * 24:g} hours. Format the cell as General and type the hours again."
        )
    if cell.form in ("time", "duration") and field.kind == "hours":
        return round(cell.number * 24, 9)
    raise Unreadable(
        f"{field.noun} is formatted as a {cell.form}. Format the cell as General and type the number again."
    )


def shown_form(number_format: str) -> Form | None:
    """How an Excel number format changes what a number means, if it does."""
    if "F400" in number_format:  # the system's own time format
        return "time"
    code = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm', "", number_format.lower())
    if "%" in code:
        return "percent"
    if "d" in code or "y" in code:
        return "date"
    if "h" in code:
        return "duration" if "[h" in code else "time"
    # Minutes and seconds alone: 1:30 there is a minute and a half, which nobody means.
    return "date" if "m" in code or "s" in code else None
