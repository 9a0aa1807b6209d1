"""The last touches to a workbook's zip, which openpyxl cannot make."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..sheets.layout import CHART_PREFIX, Layout
from .cells import with_cells

Parts = dict[str, bytes]

# The order that the Open XML SDK asks for. openpyxl writes another.
_FONT_ORDER = (b"b", b"i", b"u", b"sz", b"color", b"name", b"family", b"scheme")


def finished(saved: bytes, layouts: Sequence[Layout], style_numbers: Mapping[str, int]) -> Parts:
    parts = unpacked(saved)
    parts["xl/styles.xml"] = re.sub(rb"<font>(.*?)</font>", _ordered_font, parts["xl/styles.xml"])
    parts["docProps/core.xml"] = re.sub(rb"<dcterms:(\w+) .*?</dcterms:\1>", b"", parts["docProps/core.xml"])
    for number, layout in enumerate(layouts, 1):
        name = f"xl/worksheets/sheet{number}.xml"
        parts[name] = with_cells(parts[name], layout, style_numbers)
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


def is_as_written(path: Path) -> bool:
    """Whether HOPLITE was the last to save it. No other program packs a zip just as `packed` does."""
    try:
        data = path.read_bytes()
        parts = unpacked(data)
        return b"HOPLITE" in parts["docProps/core.xml"] and packed(parts) == data
    except Exception:  # a damaged zip can fail in any way
        return False


def _ordered_font(found: re.Match[bytes]) -> bytes:
    elements = {each[1]: each[0] for each in re.finditer(rb"<(\w+)[^>]*/>", found[1])}
    return b"<font>" + b"".join(elements[tag] for tag in _FONT_ORDER if tag in elements) + b"</font>"
