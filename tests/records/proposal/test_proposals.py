"""What is proposed for synthetic rows under the headers of well-known extracts."""

import pytest

from hoplite_xl.records import import_records, mapping_rows, propose_mapping, read_mapping
from hoplite_xl.scenario import InputError
from tests.records.extracts import MAPPINGS, episode, write

EXTRACTS = {
    "NHS": (
        "EPIKEY,SUSSPELLID,MAINSPEF,TRETSPEF,SUSHRG,ADMIMETH,ADMIDATE,DISDATE,EPISTART,EPIEND,SPELDUR",
        "1,70,300,300,DZ11A,21,2025-03-01,2025-03-09,2025-03-01,2025-03-02,8",
        "2,70,300,430,DZ11A,21,2025-03-01,2025-03-09,2025-03-02,2025-03-09,8",
        "3,71,100,100,FF60A,11,2025-03-04,2025-03-04,2025-03-04,2025-03-04,0",
        {"one_row_per": "stay", "episode": "SUSSPELLID", "type": "TRETSPEF", "sub_type": "SUSHRG"}
        | {"start": "EPISTART", "end": "EPIEND", "emergency_values": ("2*",), "same_day_hours": 6},
    ),
    "Australia": (
        "Separation ID,SRG,AR-DRG,Urgency Status,Admission Date,Admission Time,"
        "Separation Date,Separation Time,Hours in ICU",
        "1,Cardiology,F62A,1,14/03/2025,0830,16/03/2025,1415,5",
        "2,Cardiology,F62B,2,15/03/2025,2210,19/03/2025,1000,0",
        {"type": "SRG", "sub_type": "AR-DRG", "end": "Separation Date", "end_clock": "Separation Time"}
        | {"emergency_values": ("1",), "icu_time": "Hours in ICU", "icu_time_in": "hours"},
    ),
    "US discharges": (
        "Length of Stay (days),Type of Admission,APR DRG Description,APR MDC Description",
        "3,Emergency,Heart failure,Circulatory",
        "120 +,Elective,Valve,Circulatory",
        "2,Urgent,Valve,Circulatory",
        {"type": "APR MDC Description", "sub_type": "APR DRG Description", "stay_in": "days"}
        | {"emergency_values": ("Emergency", "Urgent")},
    ),
    "OMOP": (
        "visit_occurrence_id,person_id,visit_concept_id,visit_start_date,visit_start_datetime,visit_end_date,visit_end_datetime",
        "1,5,9201,2025-03-01,2025-03-01 08:00:00,2025-03-03,2025-03-03 10:00:00",
        "2,5,9202,2025-03-09,2025-03-09 08:00:00,2025-03-09,2025-03-09 08:30:00",
        {"episode": "visit_occurrence_id", "start": "visit_start_datetime", "end": "visit_end_datetime"}
        | {"leave_out": ("visit_concept_id=9202",)},
    ),
    "Synthea": (
        "Id,START,STOP,PATIENT,ENCOUNTERCLASS,CODE,DESCRIPTION",
        "a,2025-03-01T08:00:00Z,2025-03-04T08:00:00Z,p,inpatient,1,Admission",
        "b,2025-03-09T08:00:00Z,2025-03-09T08:15:00Z,p,wellness,2,Check up",
        {"start": "START", "end": "STOP", "type": "DESCRIPTION", "leave_out": ("ENCOUNTERCLASS=wellness",)},
    ),
    "a theatre log with times of day": (
        "Date,Specialty,Surgeon,Start Time,End Time",
        "2025-03-03,Hands,A,08:30,09:45",
        {"theatre_date": "Date", "theatre_start": "Start Time", "theatre_end": "End Time", "start": None},
    ),
    "a summary by DRG": (
        "DRG,Separations,Patient days",
        "F62A,120,840",
        "F62B,310,900",
        {
            "one_row_per": "summary",
            "type": "DRG",
            "count": "Separations",
            "totals": ("stay",),
            "stay_in": "days",
        },
    ),
    "a summary under two rows": (
        "Specialty,Discharges,Length of stay (days),",
        ",,Median,Mean",
        "Eyes,300,1,1.5",
        {"count": "Discharges", "stay": "Length of stay (days) Mean", "totals": ()},
    ),
}


@pytest.mark.parametrize("name", EXTRACTS)
def test_usual_headers(tmp_path, name):
    *lines, expected = EXTRACTS[name]
    path = write(tmp_path, lines)
    proposal = propose_mapping(path)
    assert {key: getattr(proposal, key) for key in expected} == expected
    assert import_records(path, proposal).to_dict()["rows_faulty"] == 0


@pytest.mark.parametrize(
    ("lines", "key"),
    [
        (["Group,LOS days", "A,3"], "type"),
        (["Specialty,Start,End", "A,2025-03-01 08:00,2025-03-01 09:00"], "start"),
        (["Specialty,Admitted,Discharged", "A,-3600,86400"], "times_in"),
        (["Specialty,Discharges,LOS days", "A,30,90"], "totals"),
        (["Specialty,LOS days,Theatre minutes", "A,3,long"], "theatre_time"),
    ],
)
def test_a_guess_is_marked_in_the_file_and_on_the_sheet(tmp_path, lines, key):
    proposal = propose_mapping(write(tmp_path, lines))
    assert "NOT FINISHED" in proposal.to_toml()
    assert [name for name, _, help in mapping_rows(proposal) if help.startswith("CHECK")] == [key]


def test_the_proposal_for_the_synthetic_extract_is_its_mapping():
    proposal = propose_mapping(MAPPINGS / "synthetic_episodes.csv")
    shipped = mapping_rows(read_mapping(MAPPINGS / "synthetic_episodes.toml"))
    assert {row[:2] for row in mapping_rows(proposal) if row[1]} <= {row[:2] for row in shipped}
    assert import_records(MAPPINGS / "synthetic_episodes.csv", proposal).rows_used == 338


def test_a_proposal_leaves_an_unstated_unit_blank(tmp_path):
    proposal = propose_mapping(write(tmp_path, ["Specialty,LOS,TheatreMins", "Ortho,3,90"]))
    assert (proposal.stay, proposal.stay_in, proposal.theatre_time_in) == ("LOS", None, "minutes")


def test_a_patients_row_is_not_taken_for_a_header(tmp_path):
    with pytest.raises(InputError, match="no header row"):
        propose_mapping(write(tmp_path, [episode(), episode("P2")]))
