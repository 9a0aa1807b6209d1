"""Every benchmark, as a table: `python -m benchmarks`, or `python -m benchmarks solving commands`."""

import sys
from importlib import import_module

PARTS = ("solving", "excel", "commands", "workbooks", "records", "week", "years")

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no benchmark {unknown.pop()}. Choose from: {', '.join(PARTS)}.")
    print("| Work | Measured | Goal | Met |\n| --- | --- | --- | --- |")
    for part in sys.argv[1:] or PARTS:
        for what, figure, goal, met in import_module(f"benchmarks.{part}").measure():
            print(f"| {what} | {figure:,.2f} | {goal} | {'yes' if met else 'NO'} |", flush=True)
