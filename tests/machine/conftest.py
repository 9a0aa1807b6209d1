"""Pretend Windows and macOS homes, beside the real xlwings package. No test touches the real home."""

from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import pytest

from hoplite_xl.machine.computer import Computer

XLWINGS_FOLDER = Path(find_spec("xlwings").origin).parent
VERSION = version("xlwings")


def touch(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    return path


@pytest.fixture
def registry() -> dict[tuple[str, str], object]:
    return {(r"HKEY_CLASSES_ROOT\Excel.Application\CLSID", ""): "{00024500-0000-0000-C000-000000000046}"}


@pytest.fixture
def windows(tmp_path: Path, registry: dict[tuple[str, str], object]) -> Computer:
    home = tmp_path / "Users" / "Zoë planner"
    # Where pip puts the DLLs of the Windows wheel.
    for bits in (32, 64):
        touch(home / ".venv" / f"xlwings{bits}-{VERSION}.dll")
    return Computer(
        "Windows",
        home,
        touch(home / ".venv/Scripts/python.exe"),
        XLWINGS_FOLDER,
        VERSION,
        "cp1252",
        environment={"APPDATA": str(home / "Roaming"), "USERPROFILE": str(home)},
        registry_value=lambda key, name: registry.get((key, name)),
        registry_subkeys=lambda key: [each for each, _ in registry if each.rpartition("\\")[0] == key],
        shell_answers=lambda: True,
        import_problem=lambda *_: None,
        load_library=lambda *_: None,
    )


@pytest.fixture
def mac(tmp_path: Path) -> Computer:
    home = tmp_path / "Users" / "planner"
    (home / "Library/Containers/com.microsoft.Excel/Data").mkdir(parents=True)
    python = touch(home / ".venv/bin/python")
    return Computer("macOS", home, python, XLWINGS_FOLDER, VERSION, "utf-8", import_problem=lambda *_: None)


@pytest.fixture
def other_python(tmp_path: Path) -> Path:
    return touch(tmp_path / "Other" / "python.exe")


@pytest.fixture
def write_settings():
    def write(computer: Computer, *lines: str, encoding: str = "cp1252") -> bytes:
        data = "".join(f"{line}\r\n" for line in lines).encode(encoding)
        touch(computer.settings_file).write_bytes(data)
        return data

    return write


@pytest.fixture
def snapshot(tmp_path: Path):
    return lambda: {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}
