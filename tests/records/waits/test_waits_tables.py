"""Lists by band, read into a hospital. The official files here are synthetic, but for the public one."""

import openpyxl
import pandas
import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import InputError
from tests.analyses.cases import said
from tests.records.extracts import PUBLIC, ROOT, needs_public_records

DISTRICT = ROOT / "scenarios" / "district_hospital"


def read(tmp_path, *texts, encoding="utf-8"):
    paths = [tmp_path / f"waits{n}.csv" for n in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding)
    return hoplite.load(DISTRICT, also=paths)


def of(scenario, name="Orthopaedics"):
    return scenario.types[scenario.find_type(name)]


@pytest.mark.parametrize(
    "headings",
    [
        "0-18,18-52,52+",
        "<18 weeks,18 to 52 weeks,Over 52 weeks",
        "0–17 wks,18–51 wks,52 wks or more",
        "Up to 126 days,>126-364 days,>364 days",
        "under_18w,18w_52w,52w_plus",
    ],
)
@pytest.mark.parametrize(("separator", "encoding"), [(",", "utf-8"), (";", "cp1252"), ("\t", "utf-16")])
def test_a_plain_table_however_it_is_spelt_and_saved(headings, separator, encoding, tmp_path):
    lines = [
        "Waiting list at 30 November",
        f"Code,Specialty,{headings},Total,% within 18 weeks",
        "110,Trauma & Orthopaedics,700,200,-,900,78%",
        "110,trauma & orthopaedics,300,,25,325,92%",
        "101,Urology,40,2,0,42,95%",
        ",Total,1040,202,25,1267,82%",
    ]
    found = read(tmp_path, "\r\n".join(lines).replace(",", separator), encoding=encoding)
    assert [band[:2] for band in of(found).waits] == [(0, 1000), (18, 200), (52, 25)]
    assert (of(found).waiting, of(found).referrals) == (1225, 43)
    assert "[!] These lists match no patient type, and are left out: Urology (42)." in said(
        hoplite.capacity(found)
    )


def test_a_workbook_with_months_and_a_nameless_total(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Type", "3+ months", "0-3 months"],
        ["Orthopaedics", 5, "1,200"],
        ["General surgery", 1, 2],
        [None, 6, 1202],
    ):
        book.active.append(row)
    book.save(tmp_path / "w.xlsx")
    found = of(hoplite.load(DISTRICT, also=[tmp_path / "w.xlsx"]))
    assert [n for band in found.waits for n in band[:2]] == approx([0, 1200, 13.04, 5], abs=0.01)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "Type,0-18,18-52,52+,65+\nOrthopaedics,1,2,3,1",
            'row 1, column 5: the bands "52\\+" and "65\\+" overlap',
        ),
        ("Type,0-18,26-52,52+\nOrthopaedics,1,2,3", "column 3: there is a gap"),
        ("Type,18-52,52+\nOrthopaedics,2,3", "Add the one from week 0"),
        ("Type,0-18,18+\nOrthopaedics,-2,3", "row 2, column 2: .* cannot be negative"),
        ("Type,0-18,18+\nOrthopaedics,*,3", "row 2, column 2: .* not a number"),
        ("Type,0-18,18+,Total\nOrthopaedics,2,3,9", "column 4: the bands add up to 5"),
        ("Type,0-18,18+\nOrthopaedics,2,3\n,7,1", "row 3, column 1: this row has patients but no specialty"),
        ("Type,0-18,18+\nUrology,2,3", r"none of its specialties \(Urology\)"),
        ("Type,Patients\nOrthopaedics,2", "no row has headings of bands"),
        ("", "no row has headings of bands"),
    ],
)
def test_a_table_that_cannot_be_used(text, words, tmp_path):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text)


def official(month, waiting, provider="AAA"):
    """Each of two commissioners has so many in each of 20 weeks, and admits 14 in week 19."""
    bands = [f"Gt {n:02} To {n + 1:02} Weeks SUM 1" for n in range(104)] + ["Gt 104 Weeks SUM 1"]
    header = (
        "Period,Provider Org Code,Provider Org Name,Commissioner Org Code,RTT Part Type,Treatment Function "
        "Name"
    )
    parts = {"Part_2A": [waiting] * 20, "Part_2": [99] * 30, "Part_1A": [0] * 19 + [14], "Part_1B": [50] * 9}
    rows = [
        f"RTT-{month},{provider},Trust {provider},{buyer},{part},{name},{','.join(map(str, counts))}"
        for buyer in "XY"
        for part, counts in parts.items()
        for name in ("Trauma and Orthopaedic Service", "Total")
    ]
    return "\n".join([",".join([header, *bands, "Total All"]), *rows])


def test_several_official_months_give_those_to_be_admitted_and_their_referrals(tmp_path):
    found = read(tmp_path, official("February-2025", 6), official("January-2025", 5))
    each = of(found)
    assert (each.waiting, each.referrals) == approx((240, 56 / (59 / 7) + 40 / 4), abs=1e-3)
    assert sum(band.treated for band in each.waits) == approx(56 / (59 / 7), abs=1e-3)
    assert "decision to admit in February 2025" in found.notes
    assert hoplite.waiting_lists(found).to_dict()["standards"][2]["within_percent"] == approx(90)


def test_a_month_twice_or_several_providers_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"waits1.csv, row 2: .* twice for RTT-May-2025"):
        read(tmp_path, official("May-2025", 5), official("May-2025", 5))
    with pytest.raises(InputError, match="it has 2 providers. Put your provider's code"):
        read(tmp_path, official("May-2025", 5), official("May-2025", 7, "BBB"))
    hoplite.export(hoplite.load(DISTRICT).with_changes(name="St Mary's (BBB)"), tmp_path / "named")
    assert of(hoplite.load(tmp_path / "named", also=sorted(tmp_path.glob("*.csv")))).waiting == 280


@needs_public_records
def test_the_public_provider_file():
    path = PUBLIC / "rtt" / "provider_2024-11.csv"
    rows = pandas.read_csv(path).query(
        "`RTT Part Type` == 'Part_2A' and `Treatment Function Code` == 'C_110'"
    )
    bands = rows.filter(like="Weeks SUM").sum()
    now = hoplite.waiting_lists(hoplite.load(DISTRICT, also=[path])).to_dict()["type_weeks"][2]
    expected = bands.sum(), 100 * bands.iloc[:18].sum() / bands.sum(), bands.iloc[52:].sum()
    assert (now["waiting"], now["within_percent"], now["over_52_weeks"]) == approx(expected)


@pytest.mark.parametrize(
    ("text", "bands", "words"),
    [
        (
            "Type,List,0-18,18+\nT&O,Outpatient,90,9\nT&O,Inpatient,5,1\nT&O,Day case,2,1",
            [7, 2],
            "to be admitted",
        ),
        ("Type,Decision to admit,0-18,18+\nT&O,No,90,9\nT&O,Yes,5,1", [5, 1], '"Yes"'),
        ("Year,Month,Type,0-18,18+\n2025,Dec,T&O,9,9\n2026,Feb,T&O,5,1\n2026,Jan,T&O,8,8", [5, 1], '"Feb"'),
        ("Type,Hospital,0-18,18+\nT&O,North,90,9\nT&O,District hospital,5,1", [5, 1], "hospital's name"),
        ("Type,Age,0-18,18+\nT&O,Child,12,3\nT&O,Adult,41,7\nT&O,All ages,53,10", [53, 10], "added up"),
        ("Type,Under4Week,Under4WeekQF,Over4Week,Over4WeekQF\nT&O,5,,1,d", [5, 1], ": 6 patients"),
        ("Type,0-18,18-52,52+\nT&O,5,,1", [5, 0, 1], "Taken as 0: 1 blank count of T&O"),
        ("Type,Weeks waited,Patients\nT&O,0-1,4\nT&O,6-7,2\nT&O,Total,6", [4, 0, 2], ": 6 patients"),
    ],
)
def test_what_is_taken_is_said(text, bands, words, tmp_path):
    found = read(tmp_path, text)
    assert [band.waiting for band in of(found).waits] == bands
    assert words in found.notes and not found.notes.startswith("[!]")


@pytest.mark.parametrize(
    "text",
    [
        "Type,Months waited,Patients\nT&O,0-3,5\nT&O,3-6,2\nT&O,6+,1",
        ",Months waited,,\nType,0-3,3-6,6+\nT&O,5,2,1",
        "Type,0-3,3-6,6+ months\nT&O,5,2,1",
    ],
)
def test_months_that_are_named_only_once(text, tmp_path):
    assert [band[0] for band in of(read(tmp_path, text)).waits] == approx([0, 13.04, 26.09], abs=0.01)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Type,List,0-18,18+\nT&O,Outpatient,90,9", "wait for no admission"),
        ("Type,0-18,18+\nT&O,90,9\nT&O,5,1", "Nothing tells 1 row"),
        ("Date,Type,0-18,18+\n2026-01-31,General surgery,9,9\n2026-02-28,T&O,5,1", 'date: "General surgery"'),
        ("Type,Wait,Patients\nT&O,0-3 m,5\nT&O,3+ m,2\nT&O,Unknown,4", '"Unknown": 4 patients'),
        ("Type,0-18,18+\nT&O,5,1\nGeneral surgery,,", "General surgery has no counts"),
    ],
)
def test_a_doubt_stands_on_every_result_until_other_waits_are_loaded(text, words, tmp_path):
    found = read(tmp_path, text)
    assert words in hoplite.capacity(found).report.brief.warnings[0]
    hoplite.export(found, tmp_path / "doubted")
    (tmp_path / "plain.csv").write_text("Type,0-18,18+\nT&O,5,1")
    assert "[!]" not in hoplite.load(tmp_path / "doubted", also=[tmp_path / "plain.csv"]).notes


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "Type,Status,0-18,18+\nT&O,Active,9,9\nT&O,Paused,5,1",
            r'column 2: .* "Status" \("Active" and "Paused"',
        ),
        ("Type,Site,0-18,18+\nT&O,901,9,9\nT&O,902,5,1", 'differ in "Site"'),
        ("Type,Age,0-18,18+\nT&O,65+,9,9\nT&O,75+,5,1", 'differ in "Age".* own list.$'),
        ("Type,Month,0-18,18+\nT&O,Dec,9,9\nT&O,Jan,5,1", 'differ in "Month"'),
        ("Type,Date added,0-18,18+\nT&O,2026-01-05,9,9\nT&O,2026-02-05,5,1", 'differ in "Date added"'),
        ("Type,Date,0-18,18+\nT&O,01/02/2026,9,9\nT&O,02/01/2026,5,1", "whether the day or the month"),
        (
            "Type,Patient ID,Wait,N\nT&O,SECRET1,0-3 m,1\nT&O,SECRET2,0-3 m,1\nT&O,SECRET3,3+ m,1",
            "single pat",
        ),
        ("Type,Wait,Age\nT&O,0-3 m,71\nT&O,3+ m,64", "no column is plainly the number of patients"),
    ],
)
def test_what_the_table_leaves_open_is_asked(text, words, tmp_path):
    with pytest.raises(InputError, match=words) as refusal:
        read(tmp_path, text)
    assert "SECRET" not in str(refusal.value)


@pytest.mark.parametrize(("line", "waiting"), [('keep = ["Status=active"]', 18), ('keep = ["Status=*"]', 24)])
def test_a_mapping_answers(line, waiting, tmp_path):
    (tmp_path / "w.csv").write_text("Type,Status,0-18,18+\nT&O,Active,9,9\nT&O,Paused,5,1")
    (tmp_path / "w.toml").write_text(line)
    assert of(hoplite.load(DISTRICT, also=tmp_path.iterdir())).waiting == waiting


def test_of_several_files_the_latest_date_counts(tmp_path):
    texts = (f"Date,Type,0-18,18+\n2026-0{month}-28,T&O,{month},0" for month in (2, 3, 1))
    assert of(read(tmp_path, *texts)).waiting == 3
