"""The cells of a .xlsx or .xlsm, read from its XML.

openpyxl's reader cannot tell a formula without a value from a blank, builds every styled empty cell,
and refuses a whole workbook over a filter or a font that it does not know.
"""

import posixpath
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from urllib.parse import unquote
from xml.parsers import expat

from ..reading.text import refusal
from ..reading.values import UNCALCULATED, Cell, CellError, Form, Shown, shown_form
from ..scenario.checks import over_limit
from ..sheets.inputs.grids import Grid, Row, is_blank
from ..sheets.layout import Span

MOST_UNPACKED_BYTES = 1_000 * 2**20
MOST_PART_BYTES = 250 * 2**20

Attributes = dict[str, str]

_CHUNK = 2**17
_MOST_HELD_BYTES = 8 * 2**20
_SPARE_ROWS = 200
_ROW = re.compile(rb"<(\w+:)?row[ >]")
_CODE_NAME = re.compile(rb'<(?:\w+:)?sheetPr[^>]* codeName="(\w+)"')
_ADDRESS = re.compile(r"([A-Z]{1,3})(\d+)")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
# The number formats that Excel knows by their number alone, those of East Asian locales among them.
_BUILT_IN: dict[int, Form] = {
    **dict.fromkeys((*range(14, 18), 22, *range(27, 37), 45, 47, *range(50, 59)), "date"),
    **dict.fromkeys((*range(18, 22), 32, 33), "time"),
    **dict.fromkeys((9, 10), "percent"),
    46: "duration",
}


class SavedBook:
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self._archive, self.name = archive, name
        if sum(each.file_size for each in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise self._too_big("it is", MOST_UNPACKED_BYTES)
        main = next(part for kind, part in self._links("").values() if kind == "officeDocument")
        links = self._links(main)
        self._parts = dict(links.values())
        elements = self._elements(main)
        sheets = [(each["name"], links[each["id"]]) for tag, each in elements if tag == "sheet"]
        self._sheets = {title: part for title, (kind, part) in sheets if kind == "worksheet"}
        self.titles = list(self._sheets)
        self._never_calculated = any(
            tag == "calcPr" and each.get("fullCalcOnLoad") in ("1", "true") for tag, each in elements
        )
        self._first_day = 1462 * any(each.get("date1904") in ("1", "true") for _, each in elements)

    def code_name(self, title: str) -> str | None:
        with self._archive.open(self._sheets[title]) as file:
            found = _CODE_NAME.search(file.read(4096))
        return found[1].decode() if found else None

    def grid(self, title: str, most_rows: int) -> Grid:
        """The limits are checked first, so that a refusal never waits for the slower parsing."""
        held: list[bytes] = []
        size = rows = 0
        for piece, filled in self._entries(title):
            size, rows = size + len(piece), rows + filled
            if rows > most_rows + _SPARE_ROWS:
                raise refusal(f"{self.name}, {title}", over_limit("rows", most_rows))
            if size > MOST_PART_BYTES:
                raise self._too_big(f"the entries of {title} are", MOST_PART_BYTES)
            if size <= _MOST_HELD_BYTES:
                held.append(piece)
        return self._grid(title, held if size <= _MOST_HELD_BYTES else (p for p, _ in self._entries(title)))

    def top_of(self, title: str) -> Grid:
        """A sheet's first rows."""
        return self._grid(title, [next(self._chunks(self._sheets[title]))], is_whole=False)

    def _grid(self, title: str, pieces: Iterable[bytes], *, is_whole: bool = True) -> Grid:
        cells = _Cells(self._strings, self._forms, self._never_calculated, self._first_day)
        _parse(pieces, cells.start, cells.end, cells.text, is_whole=is_whole)
        return Grid(title, dict(sorted(cells.rows.items())), cells.merges)

    def _entries(self, title: str) -> Iterator[tuple[bytes, int]]:
        """The sheet's XML in pieces, each with its count of filled rows.

        Stretches that hold only formatting, which may run to a million rows, are left out.
        """
        rest = b""
        for chunk in self._chunks(self._sheets[title]):
            data = rest + chunk
            found = _ROW.search(data)
            prefix = found and found[1] or b""
            last = data.rfind(found[0]) if found else 0
            if not found or last == found.start() or not data[found.start() :].startswith(found[0] + b'r="'):
                # Without their numbers, later rows would move up if any were left out.
                yield data, data.count(b"</%srow>" % prefix) if found and last > found.start() else 0
                rest = b""
                continue
            rows, rest = data[found.start() : last], data[last:]
            yield data[: found.start()], 0
            value, inline, formula = (b"<" + prefix + tag for tag in (b"v>", b"is>", b"f"))
            # One letter is ruled out far faster than a tag. An inline text's cell says "inlineStr".
            signs = ((b"v", value[:-1]), (b"S", inline), (b"f", formula))
            if any(letter in rows and tag in rows for letter, tag in signs):
                yield rows, sum(value in row or inline in row for row in rows.split(found[0]))
        yield rest, 0

    def _chunks(self, part: str) -> Iterator[bytes]:
        with self._archive.open(part) as file:
            while chunk := file.read(_CHUNK):
                yield chunk

    def _whole(self, part: str) -> Iterator[bytes]:
        if self._archive.getinfo(part).file_size > MOST_PART_BYTES:
            raise self._too_big("its texts or styles are", MOST_PART_BYTES)
        return self._chunks(part)

    def _too_big(self, what: str, most: int) -> Exception:
        limit = f"the limit of {most // 2**20:,} MB"
        return refusal(self.name, f"unpacked, {what} larger than {limit}. Delete sheets or rows.")

    def _elements(self, part: str) -> list[tuple[str, Attributes]]:
        found = []

        def start(tag: str, attributes: Attributes) -> None:
            found.append((tag, {name.rpartition(":")[2]: value for name, value in attributes.items()}))

        _parse(self._whole(part), start)
        return found

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        return {
            each["Id"]: (
                each["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, unquote(each["Target"]))).lstrip("/"),
            )
            for tag, each in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
            if tag == "Relationship"
        }

    @cached_property
    def _strings(self) -> list[str]:
        texts = _Texts()
        if self._parts.get("sharedStrings") in self._archive.namelist():
            _parse(self._whole(self._parts["sharedStrings"]), texts.start, texts.end, texts.text)
        return texts.shared

    @cached_property
    def _forms(self) -> list[Form | None]:
        """What each cell style's number format makes of a number."""
        own: dict[int, Form | None] = {}
        forms, within = [], ""
        for tag, each in self._elements(self._parts["styles"]) if "styles" in self._parts else ():
            if tag in ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs"):
                within = tag
            elif (within, tag) == ("numFmts", "numFmt"):
                own[int(each["numFmtId"])] = shown_form(each["formatCode"])
            elif (within, tag) == ("cellXfs", "xf"):
                number = int(each.get("numFmtId", 0))
                forms.append(own[number] if number in own else _BUILT_IN.get(number))
        return forms or [None]


def _parse(
    pieces: Iterable[bytes],
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
    *,
    is_whole: bool = True,
) -> None:
    """The handlers get tags without their prefixes."""

    def refuse_doctype(*_: object) -> None:
        raise ValueError("no workbook has a document type, whose entities could grow without bound")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    if end and text:
        parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
        parser.CharacterDataHandler = text
    for piece in pieces:
        parser.Parse(piece, False)
    parser.Parse(b"", is_whole)


class _Texts:
    """Gathers the text of a shared string or a cell, without the phonetic guides of Japanese Excel."""

    def __init__(self) -> None:
        self.shared: list[str] = []
        self._pieces: list[str] = []
        self._in_text = self._in_guide = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("t", "v"):
            self._in_text = not self._in_guide
        elif tag == "rPh":
            self._in_guide = True

    def end(self, tag: str) -> None:
        self._in_text = False
        if tag == "rPh":
            self._in_guide = False
        elif tag == "si":
            self.shared.append(self._take())

    def text(self, piece: str) -> None:
        if self._in_text:
            self._pieces.append(piece)

    def _take(self) -> str:
        text, self._pieces = "".join(self._pieces), []
        return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


class _Cells(_Texts):
    def __init__(
        self, strings: list[str], forms: list[Form | None], never_calculated: bool, first_day: int
    ) -> None:
        super().__init__()
        self._first_day = first_day
        self._strings, self._forms, self._never_calculated = strings, forms, never_calculated
        self.rows: dict[int, Row] = {}
        self.merges: list[Span] = []
        self._row = self._column = 0
        self._cell: Attributes = {}
        self._has_formula = self._has_value = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._pieces, self._has_formula, self._has_value = attributes, [], False, False
            address = attributes.get("r")
            self._row, self._column = _position(address) if address else (self._row, self._column + 1)
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag == "f":
            self._has_formula = True
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.merges.append(Span(*_position(first), *_position(last or first)))
        else:
            self._has_value |= tag == "v"
            super().start(tag, attributes)

    def end(self, tag: str) -> None:
        if tag != "c":
            super().end(tag)
        elif not is_blank(cell := self._value(self._take(), self._cell.get("t", "n"))):
            self.rows.setdefault(self._row, {})[self._column] = cell

    def _value(self, text: str, kind: str) -> Cell:
        if self._has_formula:
            is_missing = not text and not (kind == "str" and self._has_value)
            # Programs that cannot calculate store 0, and ask Excel to calculate when it opens the file.
            if is_missing or (text == "0" and kind == "n" and self._never_calculated):
                return CellError(UNCALCULATED)
        if not text:
            return None
        if kind == "n":
            form = self._forms[int(self._cell.get("s", 0))]
            return Shown(float(text) + self._first_day * (form == "date"), form) if form else float(text)
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text in ("1", "true")
        if kind == "d" and "-" in text:
            return Shown(0.0, "date")
        return CellError(text) if kind == "e" else text


def _position(address: str) -> tuple[int, int]:
    found = _ADDRESS.fullmatch(address)
    if found is None:
        raise ValueError(f"{address} is no cell")
    column = 0
    for letter in found[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(found[2]), column
