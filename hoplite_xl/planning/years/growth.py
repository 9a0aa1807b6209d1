"""The hospital's week in a later year: more or fewer patients, with longer or shorter stays."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...changes.edits import with_sub_targets
from ...changes.patients import with_emergencies, with_stay
from ...changes.weeks import usual_week
from ...placement.plan import Plan
from ...scenario import InputError, MissingInputError, Problem, Scenario, fields
from ...scenario.words import figure, quoted
from ..as_things_are import as_things_are
from .needs import Needs

# How many margins each case lies above the types' own rates.
CASES = {"central": 0, "low": -1, "high": 1}
_MOST_FOLD = 50

Rates = float | Mapping[str, float] | None


def with_rates(scenario: Scenario, key: str, rates: Rates) -> Scenario:
    """Set `growth` or `stay_change`: one percentage for every type, or some by the type's name."""
    if rates is None:
        return scenario
    types = list(scenario.types)
    named = rates.items() if isinstance(rates, Mapping) else [(each.name, rates) for each in types]
    for name, rate in named:
        if complaint := fields.TYPE[key].complaint(rate):
            raise InputError(complaint)
        at = scenario.find_type(name)
        types[at] = replace(types[at], **{key: rate})  # type: ignore[arg-type]
    return replace(scenario, types=tuple(types))


class Growth:
    """The demand of the hospital's one plan, year by year."""

    def __init__(self, scenario: Scenario) -> None:
        self.plan = as_things_are(scenario)
        if not (any(self.plan.demand) or scenario.emergency_patients):
            message = "this needs today's demand. Fill in Referrals or Target on the Patient Types sheet."
            raise MissingInputError([Problem("", message)], scenario.origin.source)
        self._week = usual_week(scenario)
        self._needs: dict[tuple[tuple[float, float], ...], Needs] = {}

    def needs_in(self, year: int, case: str = "central") -> Needs:
        if (factors := self._factors(year, case)) not in self._needs:
            self._needs[factors] = Needs.of(*self._week_with(factors))
        return self._needs[factors]

    def hospital_in(self, year: int) -> Scenario:
        """With that year's demand as its targets, and with the calendar."""
        week, planned = self._week_with(self._factors(year, "central"))
        week = with_sub_targets(week, planned)
        types = (
            replace(each, target=None if each.has_only_emergencies else total, minimum=None, maximum=None)
            for each, total in zip(week.types, week.by_type(planned), strict=True)
        )
        return replace(week, types=tuple(types), calendar=self.plan.scenario.calendar).keeping_answers()

    def ward_hours_at_todays_stays(self, year: int) -> float:
        week, planned = self._week_with([(more, 1.0) for more, _ in self._factors(year, "central")])
        return Plan.in_first_wards(week, planned).ward_hours

    def _factors(self, year: int, case: str) -> tuple[tuple[float, float], ...]:
        """By type, for its patients and for its stays."""
        options, margins = self._week.options, CASES[case]
        return tuple(
            (
                _factor(each.name, (each.growth or 0) + margins * options.growth_margin, year),
                _factor(each.name, (each.stay_change or 0) + margins * options.stay_margin, year),
            )
            for each in self._week.types
        )

    def _week_with(self, factors: Sequence[tuple[float, float]]) -> tuple[Scenario, list[float]]:
        """The hospital, and its planned patients by sub type."""
        week, types = self._week, []
        for each, (more, longer) in zip(week.types, factors, strict=True):
            names = week.unit_names
            subs = (sub if longer == 1 else with_stay(sub, longer, names) for sub in each.sub_types)
            grown = (with_emergencies(sub, more, names) if sub.emergencies else sub for sub in subs)
            types.append(replace(each, sub_types=tuple(grown)))
        planned = [n * factors[p.type_index][0] for p, n in zip(week.profiles, self.plan.demand, strict=True)]
        return replace(week, types=tuple(types)).keeping_answers(), planned


def _factor(name: str, percent: float, year: int) -> float:
    factor: float = (1 + percent / 100) ** year
    if not 1 / _MOST_FOLD <= factor <= _MOST_FOLD:
        raise InputError(
            f"{figure(percent)}% a year changes {quoted(name)} over {_MOST_FOLD}-fold by year {year}. "
            "Check the rate, or look fewer years ahead (--years)."
        )
    return factor
