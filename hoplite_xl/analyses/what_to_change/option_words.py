"""What Compare and Cheapest Package say of the options that they were given."""

from collections.abc import Iterator, Sequence

from ...changes.packages import Option
from ...scenario import Scenario
from ...scenario.findings import Finding, assumption, note, warning
from ...scenario.words import counted
from ..phrases import options_named


def of_costs(scenario: Scenario, options: Sequence[Option], *, is_choosing: bool = True) -> Iterator[Finding]:
    if blank := [each.name for each in options if each.yearly_cost is None]:
        yield (warning if is_choosing else assumption)(
            "costs", f"No cost is given for {options_named(blank, 4)}, so the cost counts as zero."
        )
    if any(row.one_off_cost for row in scenario.what_ifs):
        yield assumption("costs", f"One-off costs are spread over {counted(scenario.options.years, 'year')}.")
    for each in options:
        if cautions := " ".join(what_if.caution for what_if, *_ in each.changes if what_if.caution):
            yield note("what-if", f"{each.name}: {cautions}")
