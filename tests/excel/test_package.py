"""The workbook as a file: valid Open XML, a sound ribbon, and built from today's sources."""

import json
import re
import runpy
import subprocess
from collections import Counter
from xml.etree import ElementTree

import openpyxl
import pytest

import hoplite_xl
from hoplite_xl.catalogue.questions import QUESTIONS
from hoplite_xl.excel.buttons import ACTIONS
from hoplite_xl.workbook.package import packed, unpacked
from tests.stand_ins.excel import SHIPPED, modules_of, ribbon_of
from tests.stand_ins.tools import MOST_SECONDS, require_validator

# Each is in the list of Office's images in christianjunk/ImageMso. Not every control's name is an image's.
KNOWN_IMAGES = {
    *("AutoSum", "CalculateNow", "CalculateSheet", "CellsInsertDialog", "ChartSwitchRowColumn", "Copy"),
    *("ChartTypeColumnInsertGallery", "ChartTypeLineInsertGallery", "ChartTypePieInsertGallery"),
    *("ChartTrendline", "CompareAndCombine", "ConditionalFormattingBottomNItems"),
    *("ConditionalFormattingHighlightEqualTo", "DataValidation", "ErrorChecking", "FileNewDefault"),
    *("FileOpen", "FileSave", "FillDown", "Filter", "FormulaEvaluate", "GetExternalDataFromText", "Help"),
    *("PercentStyle", "RefreshAll", "SortDescendingExcel", "TableInsertExcel", "WhatIfAnalysisMenu"),
}
STORED_NUMBER = re.compile(rb"<v>(-?[\d.]+(?:e[-+]?\d+)?)</v>")


def controls(*kinds):
    found = [each for each in ribbon_of(SHIPPED).iter() if each.tag.rpartition("}")[2] in kinds]
    assert found
    return found


def test_the_open_xml_sdk_accepts_every_kind_of_workbook(paper, tmp_path):
    validator, good = require_validator(), [SHIPPED]
    for name, scenario in (
        ("all", paper.with_options(adjust_type="Specialty 1", adjust_by=2)),
        ("new", None),
    ):
        for suffix in (".xlsx", ".xlsm"):
            good.append(tmp_path / f"{name}{suffix}")
            assert hoplite_xl.write_workbook(scenario, good[-1]) == []
    parts, bad = unpacked(SHIPPED.read_bytes()), tmp_path / "bad.xlsm"
    parts["customUI/customUI.xml"] = parts["customUI/customUI.xml"].replace(b"supertip=", b"tip=")
    bad.write_bytes(packed(parts))

    def errors(path):
        run = subprocess.run([validator, path], capture_output=True, text=True, timeout=MOST_SECONDS)
        return json.loads(run.stdout)["errors"]

    assert {path.name: errors(path) for path in good} == {path.name: [] for path in good}
    assert errors(bad)


def test_no_ribbon_id_is_used_twice():
    assert max(Counter(each.get("id") for each in controls("tab", "group", "menu", "button")).values()) == 1


def test_every_callback_is_a_public_sub_that_takes_the_control():
    source = "".join(modules_of(SHIPPED).values())
    callbacks = set(re.findall(r"(?m)^Public Sub (\w+)\(\w+ As IRibbonControl\)", source))
    assert {each.get("onAction") for each in controls("button")} == callbacks


def test_every_control_has_a_label_a_tip_and_a_known_image():
    for each in controls("menu", "button"):
        assert each.get("label") and each.get("screentip") and each.get("supertip")[-1] in ".?", each.attrib
        assert each.get("imageMso") in KNOWN_IMAGES


def test_every_button_has_an_action_and_every_action_a_button():
    actions = {*ACTIONS, *(key for key, question in QUESTIONS.items() if question.ask)}
    assert {each.get("id") for each in controls("button")} == actions


def test_ids_are_safe_in_a_shell_command():
    assert all(re.fullmatch(r"[a-z0-9-]+", each.get("id")) for each in controls("button"))


def test_the_shipped_workbook_is_what_the_sources_build(tmp_path):
    runpy.run_path(str(SHIPPED.with_name("build.py")))["build"](tmp_path / "fresh.xlsm")
    shipped, fresh = (unpacked(path.read_bytes()) for path in (SHIPPED, tmp_path / "fresh.xlsm"))
    remedy = "run `python workbook/build.py`"
    assert shipped.keys() == fresh.keys(), remedy
    for name in fresh:
        # Another platform's solver may differ in a number's last digits.
        old, new = (STORED_NUMBER.split(parts[name]) for parts in (shipped, fresh))
        is_same = old[::2] == new[::2]
        assert is_same, f"{name} is stale: {remedy}"
        numbers = pytest.approx(list(map(float, new[1::2])), rel=1e-7, abs=1e-7)
        assert list(map(float, old[1::2])) == numbers, f"{name} is stale: {remedy}"


def test_every_chart_holds_its_values_for_viewers_that_do_not_calculate(paper, tmp_path):
    hoplite_xl.write_workbook(paper, tmp_path / "all.xlsx")
    book = openpyxl.load_workbook(tmp_path / "all.xlsx")
    series = [(sheet, each) for sheet in book for chart in sheet._charts for each in chart.series]
    assert len(series) > 10
    for sheet, each in series:
        for reference in (each.tx.strRef, each.cat.strRef or each.cat.numRef, each.val.numRef):
            cells = sheet[reference.f.rpartition("!")[2].replace("$", "")]
            values = [cell.value for (cell,) in cells] if isinstance(cells, tuple) else [cells.value]
            is_text = hasattr(reference, "strCache")
            cache, kind = (reference.strCache, str) if is_text else (reference.numCache, float)
            assert cache.ptCount == len(values) and cache.pt
            expected = {at: kind(value) for at, value in enumerate(values) if value is not None}
            assert {point.idx: kind(point.v) for point in cache.pt} == pytest.approx(expected)


def test_a_charts_font_holds_no_text_as_in_excels_own_files(paper, tmp_path):
    hoplite_xl.write_workbook(paper, tmp_path / "charts.xlsx", results=["Capacity 1", "Bottlenecks"])
    parts = unpacked((tmp_path / "charts.xlsx").read_bytes())
    charts = [ElementTree.fromstring(parts[name]) for name in parts if name.startswith("xl/charts/chart")]
    paragraphs = [each for chart in charts for each in chart.iterfind(".//{*}txPr/{*}p")]
    assert {tuple(child.tag.rpartition("}")[2] for child in each) for each in paragraphs} == {
        ("pPr", "endParaRPr")
    }
