"""The last touches to a workbook's zip, which openpyxl cannot make."""

import io
import os
import re
import zipfile
from collections.abc import Sequence
from xml.sax.saxutils import escape

from ..analyses.result import Value
from ..sheets.layout import CHART_PREFIX, Layout, column_letters

Parts = dict[str, bytes]

# The order that the Open XML SDK asks for. openpyxl writes another.
_FONT_ORDER = (b"b", b"i", b"u", b"sz", b"color", b"name", b"family", b"scheme")
_FORMULA_CELL = re.compile(rb'<c r="([A-Z]+\d+)"([^>]*)>(<f>[^<]*</f>)(?:<v ?/>|<v></v>)')
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def stored_text(text: str) -> str:
    """Text as XML can hold it, and as Excel will not take for an escaped character."""
    return _LOOKS_ESCAPED.sub("_x005F_", _CONTROL.sub("?", text))


def finished(saved: bytes, layouts: Sequence[Layout]) -> Parts:
    parts = unpacked(saved)
    parts["xl/styles.xml"] = re.sub(rb"<font>(.*?)</font>", _ordered_font, parts["xl/styles.xml"])
    parts["docProps/core.xml"] = re.sub(rb"<dcterms:(\w+) .*?</dcterms:\1>", b"", parts["docProps/core.xml"])
    for number, layout in enumerate(layouts, 1):
        name = f"xl/worksheets/sheet{number}.xml"
        # openpyxl writes a sheet as a text file, which on Windows changes the line breaks inside cells.
        parts[name] = _with_stored_values(parts[name].replace(os.linesep.encode(), b"\n"), layout)
    for name in parts:
        if name.startswith("xl/drawings/drawing"):  # buttons find their charts by name
            parts[name] = parts[name].replace(b'name="Chart ', f'name="{CHART_PREFIX}'.encode())
    return parts


def unpacked(data: bytes) -> Parts:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(parts: Parts) -> bytes:
    """In one order and with one date, so that a build can be repeated byte for byte."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name in sorted(parts):
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            archive.writestr(entry, parts[name], zipfile.ZIP_DEFLATED)
    return data.getvalue()


def _ordered_font(found: re.Match[bytes]) -> bytes:
    elements = {each[1]: each[0] for each in re.finditer(rb"<(\w+)[^>]*/>", found[1])}
    return b"<font>" + b"".join(elements[tag] for tag in _FONT_ORDER if tag in elements) + b"</font>"


def _with_stored_values(sheet: bytes, layout: Layout) -> bytes:
    """Protected View and previews do not calculate, and would show a formula's cell as blank."""
    values = {
        f"{column_letters(formula.span.left)}{row}".encode(): value
        for formula in layout.formulas
        for row, value in enumerate(formula.stored, formula.span.top)
    }

    def with_value(found: re.Match[bytes]) -> bytes:
        kind, text = _typed(values.get(found[1], ""))
        attributes = re.sub(rb' t="\w*"', b"", found[2])
        return b'<c r="%s"%s t="%s">%s<v>%s</v>' % (found[1], attributes, kind, found[3], text.encode())

    return _FORMULA_CELL.sub(with_value, sheet) if layout.formulas else sheet


def _typed(value: Value) -> tuple[bytes, str]:
    if isinstance(value, bool):
        return b"b", str(int(value))
    if isinstance(value, int | float):
        return b"n", f"{value:.15g}"
    return b"str", escape(value or "")
