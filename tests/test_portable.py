"""The portable folder's layout, from small zips. tests/windows runs the real thing."""

import runpy
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PORTABLE = runpy.run_path(str(ROOT / "install" / "portable.py"))
SUPPORTED = ("3.11", "3.13")


def zipped(path, contents):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in contents.items():
            archive.writestr(name, data)
    return path


def embeddable(folder, machine=b"\x64\x86", paths="python313._pth"):
    program = b"MZ".ljust(60, b"\0") + b"\x40\0\0\0PE\0\0" + machine
    return zipped(
        folder / "embed.zip", {"python.exe": program, "pythonw.exe": program, paths: "#import site"}
    )


def test_each_file_goes_where_python_and_the_add_in_look(tmp_path):
    python, names = (
        embeddable(tmp_path),
        ["x/a.py", "x-1.data/data/x.dll", "x-1.data/scripts/x", "scipy/a/tests/b.py"],
    )
    wheel = zipped(tmp_path / "x.whl", dict.fromkeys(names, ""))
    project = map(Path, ["start.py", "hoplite_xl/version.py", "scenarios/scenario_1/scenario_1.mix"])
    found = dict(PORTABLE["entries"](python, [wheel], ROOT, project))
    packages = ["x/a.py", "hoplite_xl/version.py", "hoplite_xl_examples/scenario_1/scenario_1.mix"]
    inside = [
        "python.exe",
        "pythonw.exe",
        "python313._pth",
        "x.dll",
        *(f"Lib/site-packages/{each}" for each in packages),
    ]
    assert {*found} == {f"python/{each}" for each in inside}
    assert found["python/python313._pth"] == b"python313.zip\r\n.\r\nLib\\site-packages\r\nimport site\r\n"
    assert PORTABLE["version_of"](python, SUPPORTED) == "3.13"


def test_numba_gets_the_cpp_library_that_its_companion_brings(tmp_path):
    carried = {"llvmlite.libs/msvcp140-8f14.dll": "llvmlite's", "numpy.libs/msvcp140-a4c2.dll": "NumPy's"}
    found = dict(PORTABLE["entries"](embeddable(tmp_path), [zipped(tmp_path / "x.whl", carried)], ROOT, []))
    assert found["python/msvcp140.dll"] == b"llvmlite's"
    assert all(f"python/Lib/site-packages/{each}" in found for each in carried)


@pytest.mark.parametrize(
    ("traits", "words"),
    [
        ({"machine": b"\x4c\x01"}, "32-bit Windows or for ARM"),
        ({"paths": "python39._pth"}, "is Python 3.9. HOPLITE needs one of 3.11, 3.13"),
        ({"paths": "README"}, "is not Python's embeddable zip"),
    ],
)
def test_the_wrong_download(tmp_path, traits, words):
    with pytest.raises(PORTABLE["Unusable"], match=words):
        PORTABLE["version_of"](embeddable(tmp_path, **traits), SUPPORTED)


@pytest.mark.parametrize(("name", "words"), [("gone.zip", "could not be read"), ("start.py", "is damaged")])
def test_a_file_that_is_no_zip(name, words):
    with pytest.raises(PORTABLE["Unusable"], match=f"{words}.*embeddable package"):
        PORTABLE["version_of"](ROOT / name, SUPPORTED)
