"""HiGHS keeps a pool of workers for each thread that calls it, so each test has a thread of its own."""

from concurrent.futures import ThreadPoolExecutor

import highspy

from hoplite_xl.solving.highs import Highs
from hoplite_xl.solving.program import Program


def in_a_new_thread(work):
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(work).result()


def solved():
    program = Program()
    program.at_most({program.variable(): 2.0}, 6.0)
    highs = Highs(program, {0: -1.0}, 60)
    return highs.minimize().values, highs._highs.getOptionValue("threads")[1]


def test_highs_starts_no_workers_however_many_cores_there_are():
    assert in_a_new_thread(solved) == ([3], 1)


def test_a_program_that_has_run_highs_with_workers_still_gets_answers():
    def after_its_own_model():
        own = highspy.Highs()
        own.setOptionValue("output_flag", False)
        own.setOptionValue("threads", 3)
        own.addVar(0, 1)
        assert own.run() == highspy.HighsStatus.kOk
        try:
            return solved()[0]
        finally:
            highspy.Highs.resetGlobalScheduler(True)

    assert in_a_new_thread(after_its_own_model) == [3]
