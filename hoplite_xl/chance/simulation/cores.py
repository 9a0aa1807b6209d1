"""Runs on several cores. A run's figures depend on its number alone, so it does not matter who makes it."""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event
from typing import TypeVar

_Found = TypeVar("_Found")
Report = Callable[[float], None]

_MOST_CORES = 16
_SECONDS_BETWEEN_REPORTS = 0.2


def cores_for(asked: int | None) -> int:
    """One inside a pool of processes, which has the cores already."""
    if (pools := sys.modules.get("multiprocessing")) and pools.parent_process():
        return 1
    there = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(int(asked or there), _MOST_CORES)


class _Stopped(Exception):
    pass


def on_cores(
    make: Callable[[int, Report], _Found], numbers: Sequence[int], cores: int, report: Report
) -> list[_Found]:
    """Only this thread reports. If that raises, as on Esc, the others stop too."""
    found: dict[int, _Found] = {}
    left, stop = iter(numbers), Event()

    def work(report: Report) -> None:
        for number in left:
            found[number] = make(number, report)

    def unless_stopped(_: float) -> None:
        if stop.is_set():
            raise _Stopped

    with ThreadPoolExecutor(cores) as pool:
        try:
            others = [pool.submit(work, unless_stopped) for _ in range(min(cores, len(numbers)) - 1)]
            work(lambda part: report((len(found) + part) / len(numbers)))
            for each in others:
                while not each.done():
                    report(1.0)
                    wait([each], _SECONDS_BETWEEN_REPORTS)
                each.result()
        finally:
            stop.set()
    return [found[number] for number in numbers]
