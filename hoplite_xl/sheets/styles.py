"""The workbook's named cell styles. Buttons apply them by name, which works in every locale."""

from dataclasses import dataclass, replace

PREFIX = "HOPLITE "
NAVY, TEAL, RED, GREY = "17365D", "1F7A8C", "B3261E", "595959"
INK, PALE_TEAL = "1F1F1F", "8CCAD6"
# Light and dark take turns, so that neighbouring series differ in grey print too.
_SERIES_COLOURS = (TEAL, "F2B544", NAVY, "A9B8C6", "8C3B5B", "8FCB9B", "6B4FA0", "E08E6D")
TAB_COLOURS = {"input": "F2B544", "result": NAVY, "guide": "A9B8C6"}


def series_colour(index: int) -> str:
    return _SERIES_COLOURS[index % len(_SERIES_COLOURS)]


@dataclass(frozen=True)
class Style:
    size: float = 11
    bold: bool = False
    colour: str = INK
    fill: str | None = None
    number_format: str = "General"
    align: str = "left"
    vertical: str = "center"
    wrap: bool = False
    indent: int = 1
    rule: str | None = None
    boxed: bool = False
    underlined: bool = False


_BODY = Style(rule="DDE3E8", wrap=True)
_HEADER = Style(bold=True, colour="FFFFFF", fill=NAVY, wrap=True)
_INPUT = Style(colour="0B3C8C", fill="FFFBE8", rule="E3DCC0", boxed=True)
# The format pads a number, as LibreOffice draws the indents of neighbouring numbers unevenly.
_FORMATS = {"number": "#,##0.00_W", "whole": "#,##0_W", "percent": "0.0_W", "money": "#,##0_W"}
_FORMATS["count"] = "#,##0.0_W"

_CELLS = {
    "text": _BODY,
    "flag": replace(_BODY, bold=True, colour=RED),
    "index": replace(_BODY, wrap=False),
    "value": replace(_BODY, align="right", wrap=False, indent=0, number_format="General_W"),
    **{
        kind: replace(_BODY, align="right", wrap=False, indent=0, number_format=code)
        for kind, code in _FORMATS.items()
    },
}
_TILE = Style(colour=NAVY, fill="EAF0F5", align="center", indent=0, wrap=True)
_FIGURES = {
    "figure": replace(_TILE, size=20, bold=True, number_format="#,##0.0"),
    "whole figure": replace(_TILE, size=20, bold=True, number_format="#,##0"),
    "fine figure": replace(_TILE, size=20, bold=True, number_format="0.00"),
    "long figure": replace(_TILE, size=14, bold=True),
}

STYLES = {
    **_CELLS,
    **{f"total {kind}": replace(style, bold=True, fill="EAF0F5") for kind, style in _CELLS.items()},
    "heat 1": replace(_CELLS["percent"], fill="FFF4CC"),
    "heat 2": replace(_CELLS["percent"], fill="FAD48A", number_format='"! "0.0_W'),
    "heat 3": replace(_CELLS["percent"], fill="F6C6C2", bold=True, colour=RED, number_format='"!! "0.0_W'),
    "link": replace(_BODY, colour="0B57D0", underlined=True),
    "aside": Style(size=10, colour=GREY, vertical="bottom"),
    **_FIGURES,
    **{f"{name} flag": replace(style, colour=RED) for name, style in _FIGURES.items()},
    "tile label": replace(_TILE, bold=True, colour=TEAL),
    "tile caption": replace(_TILE, size=10, colour=GREY, vertical="top"),
    "about": Style(size=10, colour=GREY, align="right"),
    "topic": replace(_BODY, bold=True, colour=TEAL),
    "caption": Style(size=10, colour=GREY),
    "mixed": replace(_BODY, align="right"),
    "banner": Style(size=22, bold=True, colour="FFFFFF", fill=NAVY, wrap=True),
    "headline": Style(size=14, bold=True, colour="FFFFFF", fill=NAVY, wrap=True),
    "answer": Style(
        size=14, bold=True, colour="FFFFFF", fill=NAVY, number_format="#,##0.0000", align="right"
    ),
    "finding": Style(size=12, bold=True, colour=NAVY, fill="EAF0F5", wrap=True),
    "title": Style(size=16, bold=True, colour=NAVY),
    "section": Style(size=12, bold=True, colour=TEAL, vertical="bottom"),
    "prose": Style(wrap=True),
    "note": Style(size=10, colour=GREY, wrap=True),
    "notes": Style(size=10, colour=GREY, wrap=True, vertical="top"),
    "warning": Style(bold=True, colour=RED, wrap=True),
    "header": _HEADER,
    "header right": replace(_HEADER, align="right"),
    "optional header": replace(_HEADER, fill="5B7795"),
    "optional header right": replace(_HEADER, fill="5B7795", align="right"),
    "input": replace(_INPUT, align="right"),
    # Formatted as text, so that Excel keeps 007 and 1-2 as they are typed.
    "input text": replace(_INPUT, number_format="@", wrap=True),
    # For imported means and mixes, whose endless decimals are kept but not shown.
    "input rounded": replace(_INPUT, align="right", number_format="0.00"),
    "input setting": _INPUT,
    "calculated": Style(colour=GREY, align="right"),
}
