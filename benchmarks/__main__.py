"""Every benchmark, as a table: `python -m benchmarks [--quick] [PART...]`."""

import os
import sys
from importlib import import_module

from benchmarks.measuring import QUICK

PARTS = (
    "solving",
    "excel",
    "commands",
    "workbooks",
    "records",
    "week",
    "years",
    "district",
    "waits",
    "trusts",
    "tenfold",
    "advice",
)

if __name__ == "__main__":
    named = [each for each in sys.argv[1:] if each != "--quick"]
    if "--quick" in sys.argv:
        os.environ[QUICK] = "1"
    if unknown := set(named) - set(PARTS):
        sys.exit(f"There is no benchmark {unknown.pop()}. Choose from: {', '.join(PARTS)}.")
    print("| Work | Measured | Goal | Met |\n| --- | --- | --- | --- |")
    for part in named or PARTS:
        for what, figure, goal, met in import_module(f"benchmarks.{part}").measure():
            print(f"| {what} | {figure:,.2f} | {goal} | {'yes' if met else 'NO'} |", flush=True)
