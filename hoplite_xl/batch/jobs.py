"""What a batch has to do: its scenarios, and a file name for each."""

import glob
import os
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..changes.hospital import changed
from ..changes.vocabulary import find_subject, of_patients
from ..changes.what_ifs import checked, note_of, with_note
from ..output import safe_stem
from ..scenario import InputError, Scenario
from ..storage import WORKBOOK_SUFFIXES

SUMMARY = "Summary"

# It goes to other processes, so it must pickle.
Reader = Callable[[Path], Scenario]


@dataclass(frozen=True)
class Job:
    """A stored scenario and what to change in it. With a `problem`, it is only reported."""

    name: str
    path: Path
    settings: dict[str, Any] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    beds: dict[str, int] = field(default_factory=dict)
    what_ifs: dict[str, float] = field(default_factory=dict)
    problem: str = ""

    def scenario(self, read: Reader) -> Scenario:
        if self.problem:
            raise InputError(self.problem)
        scenario = read(self.path).with_changes(beds=self.beds, **self.settings)
        scenario = scenario.with_options(**self.options)
        scenario.require_complete()
        values = {
            checked(scenario, of_patients(scenario, name) or find_subject(scenario, name)): value
            for name, value in self.what_ifs.items()
        }
        if not values:
            return scenario
        return with_note(changed(scenario, {each.subject: n for each, n in values.items()}), note_of(values))


def find_jobs(sources: Sequence[str], outputs: Collection[Path]) -> list[Job]:
    """A job for each scenario that these files, folders and patterns name. `outputs` are never scenarios."""
    found: dict[Path, Path] = {}
    jobs = []
    for source in sources:
        # Windows leaves patterns to the program.
        matches = [source] if os.path.lexists(source) else sorted(glob.glob(source, recursive=True))  # noqa: PTH207
        paths = [path for match in matches for path in _scenarios_in(Path(match), is_named=match == source)]
        paths = [path for path in paths if path.resolve() not in outputs]
        found |= {path.resolve(): path for path in paths}
        if not paths:
            problem = f"{source}: there is no .project, .xlsx or .xlsm there. Check the name."
            jobs.append(Job(source, Path(source), problem=problem))
    stems = Counter(path.stem.casefold() for path in found)
    for full, path in found.items():
        # Copies of one scenario usually differ only in their folders' names.
        is_shared = stems[path.stem.casefold()] > 1 and full.parent.name not in ("", path.stem)
        jobs.append(Job(f"{full.parent.name} - {path.stem}" if is_shared else path.stem, path))
    return jobs


def _scenarios_in(path: Path, *, is_named: bool) -> Iterator[Path]:
    if not path.is_dir():
        if is_named or _is_stored_scenario(path, (".project", *WORKBOOK_SUFFIXES)):
            yield path
        return
    for folder, inner, names in os.walk(path):
        inner[:] = sorted(name for name in inner if not name.startswith("."))
        files = [Path(folder, name) for name in sorted(names)]
        # A workbook beside a project was most likely made from it.
        yield from [each for each in files if _is_stored_scenario(each, (".project",))] or (
            each for each in files if _is_stored_scenario(each, WORKBOOK_SUFFIXES)
        )


def _is_stored_scenario(path: Path, suffixes: tuple[str, ...]) -> bool:
    return path.suffix.lower() in suffixes and not path.name.startswith(("~$", "."))


def file_names(jobs: Sequence[Job], suffix: str) -> list[str]:
    """Names that stay in one folder, and that differ even where letter case does not count."""
    taken, names = {SUMMARY.casefold()}, []
    for job in jobs:
        stem = first = safe_stem(job.name)
        number = 1
        while (folded := unicodedata.normalize("NFKC", stem).casefold()) in taken:
            stem = f"{first} ({(number := number + 1)})"
        taken.add(folded)
        names.append(stem + suffix)
    return names
