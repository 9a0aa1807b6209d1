"""Text that is not UTF-8, in records and in a scenario's files."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

import hoplite_xl
from hoplite_xl.cli.app import make_app
from hoplite_xl.reading import code_pages
from hoplite_xl.records import import_records
from hoplite_xl.scenario import InputError
from tests.records.extracts import EPISODE_HEADER, EPISODES, episode, import_episodes, noted, write

WARDS = {"cp1250": "Oddział", "cp1251": "Терапия", "cp932": "外科病棟", "cp949": "외과", "cp874": "ศัลยกรรม"}


def on_windows(monkeypatch, code_page):
    monkeypatch.setattr(code_pages, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(code_pages, "locale", SimpleNamespace(getencoding=lambda: code_page))


def extract(folder, ward, code_page):
    return write(folder, [EPISODE_HEADER, episode(ward=ward)], encoding=code_page)


@pytest.mark.parametrize("code_page", WARDS)
def test_windows_reads_its_own_and_a_setting_overrides_it(tmp_path, monkeypatch, code_page):
    path = extract(tmp_path, WARDS[code_page], code_page)
    for own, stated in ((code_page, None), ("cp1252", code_page[2:])):
        on_windows(monkeypatch, own)
        imported = import_records(path, replace(EPISODES, code_page=stated))
        assert imported.scenario.wards[0].name == WARDS[code_page]
        assert noted(imported, code_page[2:])


@pytest.mark.parametrize("own", ["cp65001", "utf-8", "cp0", "cp50220", ""])
def test_a_computer_without_a_usable_code_page_assumes_the_western_one(tmp_path, monkeypatch, own):
    on_windows(monkeypatch, own)
    assert import_records(extract(tmp_path, "Süd", "cp1252"), EPISODES).scenario.wards[0].name == "Süd"


def test_bytes_that_the_code_page_lacks_get_a_message(tmp_path, monkeypatch):
    on_windows(monkeypatch, "cp932")
    with pytest.raises(InputError, match="code page 932.*--code-page"):
        import_records(extract(tmp_path, "Unité", "cp1252"), EPISODES)


def test_a_scenarios_text_files(tmp_path, monkeypatch):
    imported = import_episodes(tmp_path, episode(ward="Терапия"), theatres=1, icu_beds=0, beds={"Терапия": 2})
    for path in hoplite_xl.export(imported.scenario, tmp_path / "out"):
        path.write_bytes(path.read_text("utf-8-sig").encode("cp1251"))
    monkeypatch.setenv(code_pages.CODE_PAGE_VARIABLE, "")
    on_windows(monkeypatch, "cp1252")
    assert "read as Windows-1252" in hoplite_xl.capacity(hoplite_xl.load(tmp_path / "out")).notes[0]
    output = CliRunner().invoke(make_app(), ["--code-page", "1251", "capacity", str(tmp_path / "out")]).output
    assert "Терапия" in output and "Windows-1251" in output
    monkeypatch.setenv(code_pages.CODE_PAGE_VARIABLE, "Klingon")
    with pytest.raises(InputError, match='no code page "Klingon"'):
        hoplite_xl.load(tmp_path / "out")
