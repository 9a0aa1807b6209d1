"""The hospital's week in a later year: more or fewer patients, with longer or shorter stays."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ...scenario import InputError, MissingInputError, Problem, Scenario, fields
from ...scenario.what_ifs import stay_scaler
from ...scenario.words import figure, listed, quoted
from .demand import has_target, weekly_referrals, weekly_targets
from .needs import Needs
from .weeks import usual_week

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
    """Planned demand is a type's referrals, or else its targets."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, types = scenario, scenario.types
        is_referred = [types[each.type_index].referrals is not None for each in scenario.profiles]
        self._targets = weekly_targets(scenario)
        choices = zip(is_referred, weekly_referrals(scenario), self._targets, strict=True)
        self._planned = [referrals if referred else target for referred, referrals, target in choices]
        if not (any(self._planned) or scenario.emergency_patients):
            message = "this needs today's demand. Fill in Referrals or Target on the Patient Types sheet."
            raise MissingInputError([Problem("", message)], scenario.origin.source)
        options = replace(scenario.options, budget=None, derive_sub_targets=False)
        self._week = replace(usual_week(scenario), options=options, allocation=(), totals_weeks=None)

    def week_in(self, year: int, case: str = "central", *, stays: bool = True) -> Scenario:
        """Its sub types' targets are that year's planned demand."""
        week, options, margins = self._week, self._scenario.options, CASES[case]
        types, planned = [], iter(self._planned)
        for each in week.types:
            more = _factor(each.name, (each.growth or 0) + margins * options.growth_margin, year)
            longer = _factor(each.name, (each.stay_change or 0) + margins * options.stay_margin, year)
            scaled = stay_scaler(week, longer if stays else 1)
            subs = tuple(
                replace(
                    sub, target=next(planned) * more, emergencies=sub.emergencies and sub.emergencies * more
                )
                for sub in map(scaled, each.sub_types)
            )
            types.append(
                replace(each, sub_types=subs, target=each.target and sum(s.target or 0 for s in subs))
            )
        return replace(week, types=tuple(types))

    def notes(self) -> Iterator[str]:
        scenario, planned = self._scenario, self._scenario.planned_types
        referred = [each.name for each in planned if each.referrals is not None]
        today, targets = figure(sum(self._planned), 1), figure(sum(self._targets), 1)
        if referred:
            mixed = (
                f" for {listed(referred, 4)}, and otherwise the targets"
                if len(referred) < len(planned)
                else ""
            )
            other = f", where Feasibility and Expansion take the targets' {targets}"
            yield (
                f"Planned demand is the referrals{mixed}: {today} a week now"
                f"{other if any(self._targets) and today != targets else ''}. A backlog comes on top."
            )
        elif any(self._planned):
            yield f"Planned demand is the targets, as no referrals are given: {today} a week now."
        if blank := [each.name for each in planned if each.referrals is None and not has_target(each)]:
            yield f"[!] Without referrals or a target, no planned patients count for {listed(blank, 4)}."
        for key, noun in (("growth", "Growth"), ("stay_change", "The change in stay")):
            if blank := [each.name for each in scenario.types if getattr(each, key) is None]:
                which = "every type" if len(blank) == len(scenario.types) else listed(blank, 4)
                yield f"{noun} is blank, and counts as 0, for {which}."


def planned_in(week: Scenario) -> Sequence[float]:
    return [each.sub_type.target or 0.0 for each in week.profiles]


def needs_in(scenario: Scenario, year: int, case: str) -> Needs:
    week = scenario.once(Growth).week_in(year, case)
    return Needs.of(week, planned_in(week))


def _factor(name: str, percent: float, year: int) -> float:
    factor: float = (1 + percent / 100) ** year
    if not 1 / _MOST_FOLD <= factor <= _MOST_FOLD:
        raise InputError(
            f"{figure(percent)}% a year changes {quoted(name)} over {_MOST_FOLD}-fold by year {year}. "
            "Check the rate, or look fewer years ahead (--years)."
        )
    return factor
