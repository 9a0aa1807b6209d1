"""Writes the two locks from pyproject.toml: the exact files that start.py may install, on every platform.

python3 install/lock.py              follow pyproject.toml, keeping the versions that still fit
python3 install/lock.py --upgrade    take the newest versions
"""

import argparse
import itertools
import runpy
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
START = runpy.run_path(str(ROOT / "start.py"))
PLATFORMS = (
    "x86_64-pc-windows-msvc",
    "aarch64-apple-darwin",
    "x86_64-apple-darwin",
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
)
ASKED = "#   "


def wanted() -> dict[Path, list[str]]:
    """What each lock must provide. The tests' lock holds the other one whole."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    project = settings["project"]
    # Hatchling asks for editables only once it is installing a folder in place.
    running = [*project["dependencies"], *settings["build-system"]["requires"], "editables"]
    return {START["TEST_LOCK"]: [*running, *project["optional-dependencies"]["test"]], START["LOCK"]: running}


def resolve(uv: list[str], requirements: list[str], draft: Path) -> None:
    command = [*uv, "pip", "compile", "-", "--universal", "--python-version", START["PYTHONS"][0]]
    command += ["--generate-hashes", "--no-header", "--no-annotate", "--output-file", str(draft)]
    subprocess.run(command, input="\n".join(requirements), text=True, stdout=subprocess.DEVNULL, check=True)


def check_wheels(uv: list[str], draft: Path) -> None:
    """A planner's computer has no compiler, so every package must come ready built."""
    for python, platform in itertools.product(START["PYTHONS"], PLATFORMS):
        command = [*uv, "pip", "install", "--dry-run", "--only-binary", ":all:", "--requirement", str(draft)]
        command += ["--target", str(draft.with_name("unused")), "--python-version", python]
        if subprocess.call([*command, "--python-platform", platform]):
            sys.exit(f"A package has no wheel for Python {python} on {platform}. The locks are unchanged.")


def renew(folder: Path, upgrade: bool) -> None:
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    python = str(folder / "venv" / START["PYTHON"].relative_to(START["VENV"]))
    subprocess.run([python, "-m", "pip", "install", "--quiet", "uv"], check=True)
    uv, draft, texts = [python, "-m", "uv", "--quiet"], folder / "draft.txt", {}
    if START["TEST_LOCK"].exists() and not upgrade:
        shutil.copy(START["TEST_LOCK"], draft)
    # uv keeps the versions that it finds in the draft, so both locks have the same ones.
    for lock, requirements in wanted().items():
        resolve(uv, requirements, draft)
        check_wheels(uv, draft)
        heading = ["# Written by install/lock.py, for:", *(ASKED + each for each in requirements)]
        texts[lock] = "\n".join([*heading, draft.read_text("utf-8")])
    for lock, text in texts.items():
        lock.write_text(text, "utf-8", newline="\n")
        print(f"Wrote {lock.relative_to(ROOT)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--upgrade", action="store_true")
    upgrade = parser.parse_args().upgrade
    with tempfile.TemporaryDirectory() as scratch:
        try:
            renew(Path(scratch), upgrade)
        except subprocess.CalledProcessError:
            sys.exit("The locks are unchanged: the reason is above.")
