"""Runs on several cores. A run's figures depend on its number alone, so it does not matter who makes it.

The other Pythons are started afresh, as on Windows. They do not come from `multiprocessing`, which would
run a user's script again in each. A run that one of them fails to make is made here.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .run import Tally, Trial

# Starting a Python takes about as long as simulating this many.
_PATIENTS_A_CORE = 100_000
_MOST_CORES = 16
_SECONDS_BETWEEN_REPORTS = 0.2
_SECONDS_A_TURN = 0.0002
_READY = b"ready"

_is_alone: ContextVar[bool] = ContextVar("is_alone", default=False)


@contextmanager
def on_one_core() -> Iterator[None]:
    """For where no process may be started, such as inside Excel's formula server."""
    token = _is_alone.set(True)
    try:
        yield
    finally:
        _is_alone.reset(token)


def cores_for(patients: float, asked: int | None) -> int:
    """One inside a pool of processes, which has the cores already, or a program that is not Python itself."""
    pools = sys.modules.get("multiprocessing")
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    if _is_alone.get() or (pools and pools.parent_process()) or not is_python:
        return 1
    there = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(int(asked or min(there, patients / _PATIENTS_A_CORE)), _MOST_CORES))


class _Worker:
    def __init__(self, tasks: SimpleQueue[Any], done: SimpleQueue[Any]) -> None:
        paths = os.pathsep.join([str(Path(__file__).parents[3]), *filter(None, sys.path)])
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-B", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._thread = Thread(target=self._serve, args=(tasks, done), daemon=True)
        self._thread.start()

    def _serve(self, tasks: SimpleQueue[Any], done: SimpleQueue[Any]) -> None:
        """It hands a run back without a tally if its process fails."""
        there, back, task = self._process.stdin, self._process.stdout, None
        assert there and back
        try:
            # A run is taken only when the process is ready, or the last one could wait on a slow start.
            if back.read(len(_READY)) != _READY:
                return
            while task := tasks.get():
                _send(task, there)
                done.put((task[1], pickle.load(back)))
        except Exception:
            if task:
                done.put((task[1], None))

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._thread.join(1)
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError, ValueError):
                if pipe:
                    pipe.close()


class Cores:
    """Use it in `with`: leaving it, by Ctrl-C too, ends the other processes."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._tasks: SimpleQueue[Any] = SimpleQueue()
        self._done: SimpleQueue[Any] = SimpleQueue()
        self._workers: list[_Worker] = []
        self._usual_turn = sys.getswitchinterval()
        self.runs_elsewhere = 0

    def __enter__(self) -> Cores:
        # Or another process would idle for some milliseconds whenever its thread waits for this one's turn.
        if self._count > 1:
            sys.setswitchinterval(_SECONDS_A_TURN)
        with suppress(OSError):
            while len(self._workers) < self._count - 1:
                self._workers.append(_Worker(self._tasks, self._done))
        return self

    def __exit__(self, *_: object) -> None:
        sys.setswitchinterval(self._usual_turn)
        while self._next_task():
            pass
        for _worker in self._workers:
            self._tasks.put(None)
        for worker in self._workers:
            worker.stop()

    def _next_task(self) -> Any:
        try:
            return self._tasks.get_nowait()
        except Empty:
            return None

    def tallies(self, trial: Trial, runs: int, report: Callable[[float], None]) -> list[Tally]:
        found: dict[int, Tally] = {}
        mine: list[int] = []
        for number in range(runs):
            self._tasks.put((trial, number))
        while len(found) < runs:
            if mine:
                number = mine.pop()
                found[number] = trial.run(number, lambda part: report((len(found) + part) / runs))
            elif not self._done.empty() or not (task := self._next_task()):
                with suppress(Empty):
                    number, tally = self._done.get(timeout=_SECONDS_BETWEEN_REPORTS)
                    if tally is None:
                        mine.append(number)
                    else:
                        found[number] = tally
                        self.runs_elsewhere += 1
            else:
                mine.append(task[1])
            report(len(found) / runs)
        return [found[number] for number in range(runs)]


def _send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _work() -> None:
    """It ends when its pipe does, so it outlives no parent by more than a run."""
    from . import run  # noqa: F401

    sys.stdout.buffer.write(_READY)
    sys.stdout.buffer.flush()
    with suppress(EOFError, OSError, KeyboardInterrupt):
        while True:
            trial, number = pickle.load(sys.stdin.buffer)
            _send(trial.run(number), sys.stdout.buffer)


if __name__ == "__main__":
    _work()
