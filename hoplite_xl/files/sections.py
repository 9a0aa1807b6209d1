"""The shape that all of the text files share: `Key,value` lines, and headed sections of `[1][2],...` rows."""

import difflib
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..reading.draft import Draft
from ..reading.text import read_text, rows_of, separator_of
from ..reading.values import DecimalMark, decimal_mark_of, is_number
from ..scenario import InputError, Problem
from ..scenario.checks import over_limit
from ..scenario.fields import Field
from ..scenario.words import did_you_mean, fold_heading, is_total_label, quoted

Index = tuple[int, ...]

_INDEX = re.compile(r"(?:\[ ?\d{1,9} ?\] ?)+", re.ASCII)
_MOST_TITLE_LINES = 20


class Section(NamedTuple):
    """`numbers` has the positions of a row's fields that are numbers; -1 is its last."""

    heading: str
    depth: int
    noun: str
    most: int
    aliases: tuple[str, ...] = ()
    numbers: tuple[int, ...] = (-1,)


class Line(NamedTuple):
    place: str
    fields: list[str]

    def at(self, position: int) -> str:
        return self.fields[position] if position < len(self.fields) else ""


def label(index: Index) -> str:
    return "".join(f"[{number}]" for number in index)


@dataclass
class TextFile:
    """One file, split into its lines. What does not fit the shape is reported to the draft."""

    draft: Draft
    name: str
    separator: str
    mark: DecimalMark = None
    settings: dict[str, Line] = field(default_factory=dict)
    sections: dict[Section, dict[Index, Line]] = field(default_factory=dict)
    headings: dict[Section, Line] = field(default_factory=dict)

    def rows(self, section: Section) -> dict[Index, Line]:
        return dict(sorted(self.sections.get(section, {}).items()))

    def place_of(self, section: Section) -> str:
        return self.headings[section].place if section in self.headings else self.name

    def value(self, line: Line, position: int, described: Field) -> Any:
        return self.draft.value(line.at(position), described, line.place, self.mark)

    def values(self, line: Line, described: list[Field]) -> dict[str, Any]:
        """The line's fields, one for each of `described`."""
        if len(line.fields) > len(described):
            expected = ", ".join(each.noun for each in described)
            self.draft.report(
                line.place,
                f"there are too many entries; expected {expected}. Put quotes around a name or number that "
                f"holds {quoted(self.separator)}.",
            )
        return {each.key: self.value(line, position, each) for position, each in enumerate(described)}

    def setting(self, key: str, described: Field) -> Any:
        line = self.settings.get(key)
        if line is None:
            self.draft.report(self.name, f'the line "{key}" is missing. Add it, such as "{key},1".')
            return float("nan")
        return self.values(line, [described])[described.key]


def parse(
    draft: Draft,
    path: Path,
    keys: Mapping[str, tuple[str, ...]],
    sections: tuple[Section, ...] = (),
    text_keys: Collection[str] = (),
) -> TextFile:
    """Read a file that may hold these keys (each with its other spellings) and these sections."""
    text = read_text(path, draft.origin.notes)
    draft.origin.paths.append(path.absolute())
    file = TextFile(draft, path.name, separator_of(text))
    known_keys = {fold_heading(each): key for key, aliases in keys.items() for each in (key, *aliases)}
    known_sections = {fold_heading(each): s for s in sections for each in (s.heading, *s.aliases)}
    current: Section | None = None
    for count, (first, line) in enumerate(lines_of(text, file.separator, path.name)):
        if _INDEX.fullmatch(first):
            _add_row(file, current, tuple(map(int, re.findall(r"\d+", first))), line)
            continue
        heading = fold_heading(first)
        key, section = known_keys.get(heading), known_sections.get(heading)
        if section and not (key and line.fields):
            current = section
            file.sections.setdefault(section, {})
            file.headings.setdefault(section, line)
        elif key:
            _add_setting(file, key, line)
        elif not is_total_label(first) and not (
            count < _MOST_TITLE_LINES and _is_title(file, first, line, [*known_keys, *known_sections])
        ):
            names = [*keys, *(section.heading for section in sections)]
            advice = did_you_mean(first, names, "Remove it, or start a row with its number, such as [1].")
            draft.report(line.place, f"{quoted(first)} is not a heading or a row of this file. {advice}")
    if not (file.settings or file.sections):
        raise InputError(
            [Problem(path.name, f"it holds nothing that a {path.suffix} file should. Check it.")]
        )
    file.mark = decimal_mark_of(_numbers(file, text_keys), "." if file.separator == "," else None)
    return file


def lines_of(text: str, separator: str, name: str) -> Iterator[tuple[str, Line]]:
    """Each line that is no comment, as its first field and the rest."""
    for number, fields in rows_of(text, separator, name):
        start = next(at for at, each in enumerate(fields) if each)  # columns at the left may be empty
        if not fields[start].startswith("#"):
            yield fields[start], Line(f"{name}, line {number}", fields[start + 1 :])


def _numbers(file: TextFile, text_keys: Collection[str]) -> Iterator[str]:
    """The fields that show the decimal mark. A ward called 2.1, or a sweep over 8,10, does not."""
    yield from (line.at(0) for key, line in file.settings.items() if key not in text_keys)
    names = {each.values["name"] for each in file.draft.types}
    names |= {sub.values["name"] for each in file.draft.types for sub in each.sub_types}
    for section, rows in file.sections.items():
        for line in rows.values():
            if line.fields and not (len(line.fields) == 1 and line.fields[0] in names):
                yield from (line.at(position) for position in section.numbers)


def _is_title(file: TextFile, first: str, line: Line, known: list[str]) -> bool:
    """A line above everything else that is neither a misspelt key nor a value under an unknown one."""
    if file.settings or file.sections or first.startswith("["):
        return False
    if not line.fields:
        return True
    is_value = is_number(line.fields[-1]) and not re.fullmatch(r"(19|20)\d\d", line.fields[-1])
    return not (is_value or difflib.get_close_matches(fold_heading(first)[:60], known, n=1, cutoff=0.85))


def _add_setting(file: TextFile, key: str, line: Line) -> None:
    """A key with no value may also be a title, so beside one with a value it is no duplicate."""
    earlier = file.settings.get(key)
    if earlier is None or not earlier.fields:
        file.settings[key] = line
    elif line.fields:
        file.draft.report(line.place, f'"{key}" is given twice. Remove one of the lines.')


def _add_row(file: TextFile, section: Section | None, index: Index, line: Line) -> None:
    if section is None:
        file.draft.report(
            line.place, f"row {label(index)} stands under no heading. Add the heading above it."
        )
        return
    rows = file.sections[section]
    if len(index) != section.depth:
        example = label((1,) * section.depth)
        message = f'rows under "{section.heading}" are numbered like {example}, not {label(index)}'
        file.draft.report(line.place, f"{message}. Correct it, or add the heading that it belongs under.")
    elif index in rows:
        file.draft.report(line.place, f"{label(index)} is a duplicate of {rows[index].place}. Remove one.")
    elif len(rows) >= section.most:
        raise InputError([Problem(line.place, over_limit(section.noun, section.most))])
    else:
        rows[index] = line
