"""The locks agree with pyproject.toml and with each other. `python3 install/lock.py` mends a failure here."""

import re
import runpy
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
LOCKING, OFFLINE = (runpy.run_path(str(ROOT / "install" / name)) for name in ("lock.py", "offline.py"))
START, WANTED = LOCKING["START"], LOCKING["wanted"]()

both_locks = pytest.mark.parametrize("lock", WANTED, ids=lambda lock: lock.name)


def computer(python, platform, machine):
    versions = {"python_version": python, "python_full_version": f"{python}.0"}
    return versions | {"sys_platform": platform, "platform_machine": machine}


def versions_on_windows(lock, python):
    found = OFFLINE["for_windows"](lock, python)
    versions = {each.name: str(each.specifier).removeprefix("==") for each, _ in found}
    assert len(versions) == len(found)
    return versions


@both_locks
def test_a_lock_was_made_for_todays_requirements(lock):
    assert re.findall(f"(?m)^{LOCKING['ASKED']}(.*)", lock.read_text()) == WANTED[lock]


@both_locks
@pytest.mark.parametrize("python", START["PYTHONS"])
def test_every_requirement_has_one_version_within_its_range(lock, python):
    versions = versions_on_windows(lock, python)
    for requirement in map(Requirement, WANTED[lock]):
        if not requirement.marker or requirement.marker.evaluate(computer(python, "win32", "AMD64")):
            assert versions[canonicalize_name(requirement.name)] in requirement.specifier
    assert "pywin32" in versions and "appscript" not in versions


@pytest.mark.parametrize("python", START["PYTHONS"])
def test_every_computer_gets_numba_but_an_intel_mac_that_it_has_no_wheel_for(python):
    def numba_on(*system):
        locked = (each for each, _ in OFFLINE["locked"](START["LOCK"]) if each.name == "numba")
        return [str(each.specifier) for each in locked if each.marker.evaluate(computer(python, *system))]

    for system in (("win32", "AMD64"), ("darwin", "arm64"), ("linux", "x86_64"), ("linux", "aarch64")):
        assert len(numba_on(*system)) == 1
    has_wheel = python in ("3.11", "3.12", "3.13")
    assert [each.rpartition(".")[0] for each in numba_on("darwin", "x86_64")] == ["==0.62"] * has_wheel


@both_locks
def test_a_lock_holds_exact_files_and_no_address(lock):
    for requirement, hashes in OFFLINE["locked"](lock):
        assert [each.operator for each in requirement.specifier] == ["=="]
        assert re.fullmatch(r"( +--hash=sha256:[0-9a-f]{64})+", hashes)
    assert "//" not in lock.read_text()


def test_the_tests_run_on_the_versions_that_users_get():
    users, tests = (set(OFFLINE["locked"](START[each])) for each in ("LOCK", "TEST_LOCK"))
    assert users < tests


def test_the_oldest_and_newest_python_are_the_same_everywhere():
    oldest, newest = START["PYTHONS"][0], START["PYTHONS"][-1]
    assert f'requires-python = ">={oldest}"' in (ROOT / "pyproject.toml").read_text("utf-8")
    assert f"Under Python {newest}," in (ROOT / "Set up HOPLITE.cmd").read_text("ascii")


def test_the_file_to_double_click_has_the_line_ends_that_cmd_needs():
    text = (ROOT / "Set up HOPLITE.cmd").read_bytes()
    assert text.count(b"\n") == text.count(b"\r\n") > 1
