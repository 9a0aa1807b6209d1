import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hoplite_xl.scenario import InputError
from hoplite_xl.storage import export, load
from tests.scenario.strategies import scenarios, seeded

pytestmark = pytest.mark.slow

FULL = Path(__file__).parents[1] / "fixtures" / "format_1" / "text"
FILES = sorted(path.name for path in FULL.iterdir())
JUNK = st.binary(max_size=6) | st.sampled_from(
    [
        each.encode()
        for each in (
            *(
                "",
                ",",
                ";",
                "\t",
                '"',
                "\n",
                "\r",
                "[",
                "]",
                "[0]",
                "[9]",
                "[1][1]",
                "-",
                "%",
                "#",
                ":",
                "\\",
                "/",
            ),
            *(
                "0",
                "1e999",
                "9" * 400,
                "nan",
                "1,000",
                "Total",
                "Ward",
                "ICU",
                "\ufeff",
                "\nProfile,\n",
                "\nFormat,",
            ),
        )
    ]
)


@seeded(80)
@given(scenarios())
def test_any_scenario_survives_text(scenario):
    with tempfile.TemporaryDirectory() as folder:
        export(scenario, folder)
        assert load(folder, unfinished=True) == scenario


@st.composite
def damaged_files(draw):
    name = draw(st.sampled_from(FILES))
    lines = [line.split(b",") for line in (FULL / name).read_bytes().splitlines()]
    for _ in range(draw(st.integers(1, 3))):
        at, how = draw(st.integers(0, len(lines) - 1)), draw(st.integers(0, 5))
        field = draw(st.integers(0, len(lines[at]) - 1))
        if how < 3:
            lines[at][field] = [b"", lines[at][field], lines[at][field][:-1]][how] + draw(JUNK)
        elif how == 3:
            lines[at] = lines[at][:field] or [b""]
        elif how == 4:
            lines.insert(draw(st.integers(0, len(lines))), list(lines[at]))
        else:
            del lines[at + 1 :]
    return name, b"\n".join(b",".join(line) for line in lines)


@seeded(300)
@given(damaged_files(), st.booleans())
def test_damaged_text_gives_a_sound_scenario_or_problems_with_places(damaged, on_its_own):
    name, data = damaged
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(FULL, Path(scratch, "in"))
        (folder / name).write_bytes(data)
        try:
            scenario = load(FULL, also=[folder / name]) if on_its_own else load(folder)
        except InputError as error:
            assert error.problems
            assert all(problem.place and problem.message for problem in error.problems)
            assert str(error).encode()
        else:
            export(scenario, Path(scratch, "out"))
            assert load(Path(scratch, "out")) == scenario
