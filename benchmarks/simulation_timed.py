"""Times the simulation of whichever release is in the working folder, and prints processor seconds as JSON.

It is run as a script, with a scenario's folder, and uses only what release 3 already had.
"""

import json
import sys
import time
from dataclasses import replace
from pathlib import Path


def timed(folder: str) -> dict[str, float]:
    sys.path[0] = str(Path.cwd())
    import hoplite_xl

    if not Path(hoplite_xl.__file__).is_relative_to(Path.cwd()):
        raise RuntimeError(f"{hoplite_xl.__file__} is not the release that was asked for")
    hospital, marks = hoplite_xl.load(folder), []
    for _ in range(2):
        hoplite_xl.simulate(replace(hospital), runs=2, simulated_weeks=1, cores=1)
        marks.append(time.process_time())
    result = hoplite_xl.simulate(replace(hospital), cores=1)
    treated = result.to_dict()["planned_treated"]
    marks.append(time.process_time())
    for number in range(5):
        result.outcomes.trial.run(number)
    first, second, whole = marks
    # The second short simulation shows how much of the first was not its start.
    return {
        "start": first - (second - first),
        "answer": whole - second,
        "runs": time.process_time() - whole,
        "treated": treated,
    }


if __name__ == "__main__":
    print(json.dumps(timed(sys.argv[1])))
