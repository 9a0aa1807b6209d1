"""A mapping written out: as a TOML file, or as the rows of a sheet."""

import csv
import io
import json
from collections.abc import Iterable, Mapping
from typing import Any

from ...scenario.words import listed, quoted
from .settings import FIRST_SECTION, LISTS, SETTINGS

LIST_SEPARATOR = ";"
_WIDEST_LINE = 100


def toml_text(values: Mapping[str, Any], sections: Mapping[str, list[str]]) -> str:
    lines = ["# A HOPLITE mapping. To fill in a blank setting, remove the # before it and add its value."]
    if values["guesses"]:
        lines.append("# NOT FINISHED: see to each line that says CHECK.")
    for title, keys in sections.items():
        lines += ["", f"# --- {title}"]
        for key in (key for key in keys if key != "beds"):
            if key in values["guesses"]:
                lines.append(f"# CHECK: {values['guesses'][key]}")
            blank = "[]" if key in LISTS else '""' if SETTINGS[key].kind in ("text", "choice") else ""
            entry = f"# {key} = {blank}" if values[key] in (None, ()) else f"{key} = {_toml(values[key])}"
            lines.append(
                f"{entry:<34}  # {SETTINGS[key].help}{_columns_for(key, values) * (title == FIRST_SECTION)}"
            )
    lines += ["", f'# {SETTINGS["beds"].help} One on each line, such as: "Ward 2" = 8', "[beds]"]
    lines += [f"{_toml(ward)} = {_toml(n)}" for ward, n in values["beds"].items() if n is not None]
    return "\n".join(lines) + "\n"


def _columns_for(key: str, values: Mapping[str, Any]) -> str:
    others = [quoted(each) for each in values["candidates"].get(key, ())]
    return (
        f" {'Other columns' if values[key] else 'Columns'} that could fill it: {listed(others, 8)}."
        * bool(others)
    )


def _toml(value: object) -> str:
    if isinstance(value, tuple):
        items = [_toml(each) for each in value]
        line = f"[{', '.join(items)}]"
        return line if len(line) < _WIDEST_LINE else "[\n" + "".join(f"    {each},\n" for each in items) + "]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)


def mapping_rows(mapping: object) -> list[tuple[str, str, str]]:
    """Every setting, blank or not, as its name, its value as text and a short help."""
    values = vars(mapping)
    notes = {key: each.help + _hint(key) for key, each in SETTINGS.items()}
    notes |= {key: f"CHECK: {text}" for key, text in values["guesses"].items()}
    return [(key, _cell(values[key]), notes[key] + _columns_for(key, values)) for key in SETTINGS]


def _hint(key: str) -> str:
    if key == "beds":
        return " Such as: Ward 1=24; Ward 2=8"
    return " Put ; between them." if key in LISTS else " Yes or no." if SETTINGS[key].kind == "switch" else ""


def _cell(value: object) -> str:
    if isinstance(value, Mapping):
        return _joined(f"{ward}={count}" for ward, count in value.items() if count is not None)
    if isinstance(value, tuple):
        return _joined(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if len(text.partition(".")[2]) == 3 else text  # 1.125 could be read as 1,125
    return "" if value is None else str(value)


def _joined(names: Iterable[str]) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=LIST_SEPARATOR, lineterminator="\n").writerows([name] for name in names)
    return f"{LIST_SEPARATOR} ".join(text.getvalue().splitlines())
