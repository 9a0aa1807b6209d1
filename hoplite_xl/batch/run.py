"""A batch from start to end."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from ..catalogue.questions import find_question
from ..output import check_targets, write_files
from ..scenario import OutputError
from .jobs import SUMMARY, Job, Reader, file_names, find_jobs
from .ledger import Entry, Ledger
from .pool import all_cores, results_of
from .summary import Line, Summary
from .variations import variation_jobs
from .work import Made, Task, digest


@dataclass
class Batch:
    """`force` lets it replace files that no batch wrote, or that someone has edited since."""

    folder: Path
    read: Reader
    results: Sequence[str] = ("all",)
    macros: bool = False
    force: bool = False

    def __post_init__(self) -> None:
        self._ledger = Ledger(self.folder)
        self._inputs: list[Path] = []
        self.results = tuple(name if name == "all" else find_question(name).key for name in self.results)

    @property
    def summary_path(self) -> Path:
        return self.folder / f"{SUMMARY}.xlsx"

    def run(
        self,
        sources: Sequence[str],
        table: Path | None = None,
        workers: int | None = None,
        progress: Callable[[float], None] = lambda _: None,
    ) -> Summary:
        """With a `table` of variations, the one source is the scenario that they vary."""
        found = variation_jobs(Path(sources[0]), table) if table else find_jobs(sources, self._ledger.paths())
        jobs = dict(zip(file_names(found, ".xlsm" if self.macros else ".xlsx"), found, strict=True))
        self._inputs = [*{job.path for job in found}, *([table] if table else [])]
        if self.folder.exists() and not self.folder.is_dir():
            raise OutputError(f"{self.folder} is a file, and a batch needs a folder. Choose another name.")
        check_targets(
            [self.summary_path], force=self._may_replace(self.summary_path.name), inputs=self._inputs
        )
        entries = {name: self._ledger.of_file(name) for name in jobs}
        tasks = {
            name: Task(job, self.read, tuple(self.results), self.macros, entry.made_from if entry else None)
            for (name, job), entry in zip(jobs.items(), entries.values(), strict=True)
        }
        lines: dict[str, Line] = {}
        with closing(results_of(tasks, workers or all_cores())) as finished:
            for name, made in finished:
                lines[name] = self._keep(name, jobs[name], made, entries[name])
                progress(len(lines) / len(jobs))
        summary = Summary([lines[name] for name in jobs])
        self._write_summary(summary)
        return summary

    def _may_replace(self, name: str) -> bool:
        return self.force or self._ledger.of_file(name) is not None

    def _write(self, name: str, made: Made) -> None:
        path, data, force = self.folder / name, made.data or b"", self._may_replace(name)
        inputs = [*self._inputs, *made.inputs]
        check_targets([path], force=force, inputs=inputs)
        self._ledger.add(Entry(name, digest(data), made.made_from, made.figures))
        write_files({path: data}, force=force)

    def _keep(self, name: str, job: Job, made: Made, before: Entry | None) -> Line:
        if made.problem:
            old = f" {name} is from an earlier run." if before else ""
            return Line(job.name, name, "failed", {}, made.problem + old)
        if made.data is None and before:
            return Line(job.name, name, "unchanged", before.figures)
        try:
            self._write(name, made)
        except OutputError as error:
            return Line(job.name, name, "failed", {}, str(error))
        return Line(job.name, name, "written", made.figures)

    def _write_summary(self, summary: Summary) -> None:
        from ..workbook.writer import workbook_bytes

        data, before = (
            workbook_bytes([summary.layout()], macros=False),
            self._ledger.of_file(self.summary_path.name),
        )
        if before is None or before.digest != digest(data):
            self._write(self.summary_path.name, Made(data=data))
