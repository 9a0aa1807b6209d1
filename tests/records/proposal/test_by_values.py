"""What the numbers and values settle where the headers do not, and how a proposal is laid out."""

import numpy as np
import pandas as pd
import pytest

from hoplite_xl.records import import_records, propose_mapping
from hoplite_xl.sheets.inputs.grids import Grid
from hoplite_xl.sheets.inputs.mapping_sheet import mapping_layout, read_mapping_sheet
from tests.answers import verdict_of
from tests.records.extracts import import_lines, write
from tests.records.seeded import DAY, admitted


def proposed(folder, frame, **options):
    return propose_mapping(write(folder, frame.to_csv(index=False, **options).splitlines()))


@pytest.mark.parametrize("seed", range(8))
def test_strange_headers(tmp_path, seed):
    chance, true = np.random.default_rng(seed), admitted(seed, days=60, daily=8)
    true = true[(true["admission_method"] == "E") | (true["start"].dt.day_of_week < 5)]
    flags = [{"E": "Emergency", "P": "Elective"}, {"E": "K", "P": "L"}][seed % 2]
    frame = pd.DataFrame(
        {
            "SNO": np.arange(len(true)),
            "B.D.": true["start"] - chance.integers(7000, 33_000, len(true)) * DAY,
            "Yrs": chance.integers(18, 95, len(true)),
            "Gender": chance.choice(["M", "F"], len(true)),
            "D.O.A": true["start"],
            "Way in": true["admission_method"].map(flags),
        }
    )
    if seed < 4:
        frame["D.O.D"] = true["end"]
    else:
        frame["Dauer"] = (true["end"] - true["start"]).dt.days
    form = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y"][seed % 3]
    proposal = proposed(tmp_path, frame[chance.permutation(frame.columns)], date_format=form)
    expected = {"start": "D.O.A", "admission_method": "Way in", "emergency_values": (flags["E"],)}
    expected |= {"end": "D.O.D"} if seed < 4 else {"stay": "Dauer"}
    assert expected.items() <= vars(proposal).items() and expected.keys() <= proposal.guesses.keys()


def test_nothing_is_guessed_beside_plain_headers(tmp_path):
    frame = admitted(1, days=30).rename(columns={"start": "Admitted", "end": "Discharged"})
    frame["Listed"] = frame["Admitted"] - 20 * DAY
    assert not any("values alone" in each for each in proposed(tmp_path, frame).guesses.values())


ROWS = ["Eyes,130,100,2.5,250", "Chest,520,400,5.1,2040", "Bones,333,301,4.2,1264", "Heart,95,80,6.3,504"]


@pytest.mark.parametrize(
    "header",
    [
        "Specialty,Episodes,Stays,Mean LOS days,Xyz",
        "Specialty,Episodes,Stays,Xyz,LOS days",
        "Specialty,Abc,Def,Mean LOS days,Xyz",
    ],
)
def test_a_product_is_the_tables_own_total_and_settles_the_count(tmp_path, header):
    path = write(tmp_path, [header, *ROWS])
    report = import_records(path, propose_mapping(path))
    assert report.episodes == 881 and verdict_of(report).startswith("Imported")
    assert report.to_dict()["mean_stay_days"] == pytest.approx(4058 / 881)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (
            {"count": "a", "stay": "m"},
            '"t" is "b" times "m", so the mean goes with that count.* 1,078 to 881',
        ),
        ({"count": "b", "stay": "t"}, "so it is a total, but it was taken for a mean.* to 4.61"),
    ],
)
def test_a_mapping_that_goes_against_a_product_is_doubted(tmp_path, settings, words):
    report = import_lines(tmp_path, ["type,a,b,m,t", *ROWS], stay_in="days", **settings)
    assert pd.Series(verdict_of(report)).str.contains(words).all(), verdict_of(report)


def test_a_patients_stay_times_a_daily_price_is_no_summary(tmp_path):
    lines = ["Specialty,LOS days,Rate,Cost", *(f"A,{n},{300 + n},{n * (300 + n)}" for n in range(2, 12))]
    assert propose_mapping(write(tmp_path, lines)).one_row_per == "episode"


def test_the_sheet_shows_a_few_settings_and_folds_the_rest(tmp_path):
    proposal = propose_mapping(write(tmp_path, ["Specialty,Unit name,Team,LOS,Age", "Eyes,East,Red,3,70"]))
    layout = mapping_layout(proposal)
    ((folded, is_folded),) = layout.row_groups
    shown = {row[0]: row[2] for row in layout.cells[5 : folded[0] - 2]}
    assert [*shown] == ["one_row_per", "type", "ward", "stay", "stay_in", "first_day", "last_day", "weeks"]
    assert is_folded and shown["stay_in"].startswith("FILL IN") and shown["type"].endswith('fill it: "Team".')
    assert read_mapping_sheet(Grid.of(layout.name, layout.cells)) == proposal
    assert proposal.to_toml().index("weeks =") < proposal.to_toml().index("# sheet =")
