"""A blank cell decides whether a wait for a ward shortens the stay there. This says where that matters."""

from collections.abc import Iterator
from dataclasses import replace

from ...planning.week.holding import Holding
from ...planning.week.outcomes import Outcomes
from ...planning.week.simulated import tallies_of, with_runs
from ...scenario.findings import Finding, warning
from ...scenario.units import ICU
from ...scenario.words import figure
from .holding import share_in_words
from .outcomes import most_waited_for

# With fewer beds held for a ward, its waits are too few to matter.
_LEAST_BEDS = 0.25
# A share that grows by less than this part of itself, or this part of its limit, is the same answer.
_NOTICEABLE = 0.25
_FIRST_RUNS = 4


def of_other_reading(holding: Holding, cores: int | None = None) -> Iterator[Finding]:
    outcomes, scenario = holding.outcomes, holding.outcomes.scenario
    unit, beds = most_waited_for(outcomes)
    if unit is None or unit == ICU or beds < _LEAST_BEDS:
        return
    at = scenario.find_ward(name := scenario.units[unit].name)
    if scenario.wards[at].waiting_counts is not None:
        return
    column = outcomes.units[unit]
    trial = outcomes.trial.with_each(
        lambda each: replace(
            each, waiting_counts=[n and c != column for c, n in enumerate(each.waiting_counts)]
        )
    )
    runs = int(scenario.options.runs)
    few = min(runs, max(_FIRST_RUNS, runs // 4))
    first = Outcomes(scenario, trial, tallies_of(trial, range(few), cores))
    # The same runs have the same patients, so a few show whether the reading matters at all.
    pairs = zip(
        Holding(Outcomes(scenario, outcomes.trial, outcomes.tallies[:few])).limits,
        Holding(first).limits,
        strict=True,
    )
    if all(b.share.value - a.share.value < _NOTICEABLE / 3 * max(a.share.value, a.most) for a, b in pairs):
        return
    other = Holding(with_runs(first, runs, cores))
    for ours, theirs in zip(holding.limits, other.limits, strict=True):
        more = theirs.share.value - ours.share.value
        if more > _NOTICEABLE * max(ours.share.value, ours.most) or (
            holding.holds and theirs.verdict == "no"
        ):
            cell = scenario.origin.place(("ward", at, "waiting_counts")) or ""
            yield warning(
                "other-reading",
                f"These results assume that days spent waiting for {name} shorten the stay there. If they do "
                f"not, {share_in_words(other, theirs)}, instead of {figure(ours.shown, 9)}%. Put yes or no "
                f"under Waiting counts toward the stay, on the Wards sheet{f' ({cell})' * ('!' in cell)}.",
            )
            return
