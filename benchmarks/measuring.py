"""What the benchmarks share: their hospitals, their way of timing, and the form of a result."""

import math
import os
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hoplite_xl import Scenario
from tests.hospitals import seeded_hospital, with_emergencies

# What was measured, the figure, the goal in words, and whether it is met.
Line = tuple[str, float, str, bool]

# In the environment, where the benchmarks' own processes find it too.
QUICK = "HOPLITE_BENCHMARK_QUICK"
_QUICK_REPEATS = 2


def is_quick() -> bool:
    """The quick mode takes fewer turns, and leaves out the largest sizes and the work on two cores."""
    return QUICK in os.environ


def hospital_at(size: int) -> Scenario:
    return with_emergencies(seeded_hospital(1, 21 * size, 338 * size, 30 * size))


def best_runs(
    repeats: int,
    *actions: Callable[..., Any],
    fresh: Callable[[], object] | None = None,
    clock: Callable[[], float] = time.perf_counter,
) -> list[tuple[float, Any]]:
    """Each action's best time and its last answer. They take turns, so that a busy spell slows all alike.

    `fresh` makes each run's argument, outside the timing.
    """
    best: list[tuple[float, Any]] = [(math.inf, None)] * len(actions)
    for _ in range(min(repeats, _QUICK_REPEATS) if is_quick() else repeats):
        for index, action in enumerate(actions):
            arguments = [fresh()] if fresh else []
            start = clock()
            answer = action(*arguments)
            best[index] = min(best[index][0], clock() - start), answer
    return best


def best_times(repeats: int, *actions: Callable[[], object], **how: Any) -> list[float]:
    return [seconds for seconds, _ in best_runs(repeats, *actions, **how)]


def peak_gigabytes() -> float:
    """This process plus its largest child, such as a solver, which errs high. NaN on Windows."""
    if sys.platform == "win32":
        return math.nan
    import resource

    own, child = (
        resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    if sys.platform != "linux":
        return (own + child) / 1e9
    # On Linux ru_maxrss carries over from the parent, so the kernel's own mark is read.
    own = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    return (own + child) * 1024 / 1e9
