"""Whether a hospital holds, and how that compares with what it really saw, in words."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ...chance.estimates import Estimate
from ...planning.week.holding import Holding, Limit
from ...planning.week.outcomes import OfWeeks, Outcomes
from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict
from ...scenario.words import counted, figure, listed, sentence
from ..brief import KeyFigure
from ..phrases import money, month_in_words
from .outcomes import LONG_WAITS, at_least, in_percent, often_cancelled

STANDS = {
    "yes": "has enough beds",
    "no": "does not have enough beds",
    "too close to call": "may not have enough beds",
}
_FAR_OVER = 1.5
_OBSERVED = {
    "waited_12_hours_percent": ("observed_12_hours_percent", "of emergencies wait over 12 hours for a bed"),
    "waited_4_hours_percent": ("observed_4_hours_percent", "of emergencies wait over 4 hours for a bed"),
    "cancelled_percent": ("observed_cancelled_percent", "of planned patients cancelled"),
}


def when_in_words(month: OfWeeks) -> str:
    """For instance "in January 2027". Empty without a calendar."""
    return month.name and f"in {month_in_words(month.name)}"


def within_limits(scenario: Scenario) -> str:
    """To follow "keep"."""
    if not scenario.emergency_patients:
        return "cancellations within their limit"
    if not scenario.planned_types:
        return "12-hour waits within their limit"
    return "cancellations and 12-hour waits within their limits"


def _applying(holding: Holding) -> list[Limit]:
    seasons = holding.outcomes.trial.seasons
    has = any(each.emergencies.any() for each in seasons), any(each.planned.any() for each in seasons)
    return [limit for limit, does in zip(holding.limits, has, strict=True) if does]


def share_in_words(holding: Holding, limit: Limit) -> str:
    if limit is holding.cancelled:
        return f"{figure(limit.shown, 9)}% of planned patients are cancelled"
    floor = at_least(holding.outcomes) if limit.shown < 100 else ""
    return f"{floor}{figure(limit.shown, 9)}% of emergencies wait over 12 hours for a bed"


def _worst_share(holding: Holding, limit: Limit) -> str:
    when = when_in_words(limit.worst[0])
    return f"{when}, {share_in_words(holding, limit)}" if when else share_in_words(holding, limit)


def against_limit(holding: Holding, limit: Limit) -> str:
    return f"{_worst_share(holding, limit)}, against a limit of {figure(limit.most)}%"


def deciding(holding: Holding) -> Limit:
    """The limit that gives the verdict."""
    alike = [each for each in _applying(holding) if each.verdict == holding.verdict] or holding.limits
    return max(alike, key=lambda each: each.share.value / each.most)


def evidence(holding: Holding) -> tuple[str, str]:
    """What a headline gives as the reason for its verdict: in full, and in brief."""
    if not (limits := _applying(holding)):
        return "nobody comes", "nobody comes"
    brief = _worst_share(holding, deciding(holding))
    if not holding.holds:
        return against_limit(holding, deciding(holding)), brief
    if not any(each.share.value for each in limits):
        return ("every patient gets a bed in time",) * 2
    shares = listed([share_in_words(holding, each) for each in limits])
    return (f"at worst, {shares}" if holding.outcomes.months else shares), brief


def where_in_words(holding: Holding, limits: Iterable[Limit]) -> str:
    """A sentence, or nothing where there is only one ward."""
    units = holding.outcomes.scenario.units
    parts = [
        f"{units[unit].label} has the most {'cancellations' if limit is holding.cancelled else 'long waits'}"
        for limit in limits
        if (unit := holding.worst_unit(limit)) and len(holding.outcomes.units) > 2
    ]
    return f"Of the wards, {', and '.join(parts)}." if parts else ""


def _doubt(limit: Limit) -> str:
    """A share far over its limit is left open only by a few very bad runs, and is no near thing."""
    return "very uncertain" if limit.share.value > _FAR_OVER * limit.most else "too close to call"


def _is_broken(holding: Holding, limit: Limit) -> bool:
    """Once one limit is clearly broken, no more runs are made to settle the other."""
    return holding.verdict == "no" and limit.share.value > limit.most


def failure_in_words(holding: Holding, limit: Limit) -> str:
    """Without its capital."""
    doubt = "" if limit.verdict == "no" else f", although that result is {_doubt(limit)}"
    return f"{against_limit(holding, limit)}{doubt}. {where_in_words(holding, [limit])}".strip()


def of_failures(holding: Holding) -> Iterator[Finding]:
    """What the headline has no room for: the other limit, if that is broken too, and the wards."""
    first = deciding(holding)
    for limit in (each for each in holding.limits if each.verdict == "no" and each is not first):
        yield verdict("over-limit", f"{sentence(against_limit(holding, limit))}.", is_bad=True)
    if first.shares[1:] and all(share.low > first.most for _, share in first.shares):
        yield verdict("over-limit", "Every month is over the limit, not only the worst.")
    if where := where_in_words(holding, (each for each in holding.limits if each.verdict != "yes")):
        yield verdict("over-limit", where)


def of_types(holding: Holding) -> Iterator[Finding]:
    """The limit is on all planned patients together, which can hide a type that fares far worse."""
    if holding.holds and (often := often_cancelled(holding.outcomes)):
        yield verdict("type-cancelled", f"Cancellations are still over the limit for {often}.", is_bad=True)


def _limit_figure(label: str, holding: Holding, limit: Limit, today: Limit | None) -> KeyFigure:
    parts = ["or more"] if limit is holding.waits and at_least(holding.outcomes) else []
    if (when := when_in_words(limit.worst[0])) and limit.share.value:
        parts.append(f"at worst, {when}")
    if today:
        parts.append(f"{figure(today.shown, 9)}% today")
    parts.append(f"the limit is {figure(limit.most)}%")
    if limit.verdict == "too close to call":
        parts.append(_doubt(limit))
    return KeyFigure(label, limit.shown, "; ".join(parts), _is_broken(holding, limit))


def limit_figures(holding: Holding, today: Holding | None = None) -> Iterator[KeyFigure]:
    """Those of the two that apply. After a change, each gives the figure of `today` too."""
    scenario = holding.outcomes.scenario
    if scenario.emergency_patients:
        yield _limit_figure(LONG_WAITS, holding, holding.waits, today.waits if today else None)
    if scenario.planned_types:
        yield _limit_figure(
            "Planned patients cancelled (%)", holding, holding.cancelled, today.cancelled if today else None
        )


def holding_figures(holding: Holding | None) -> dict[str, Any]:
    """All None where nothing was simulated."""
    return {
        "holds": holding and holding.holds,
        "holding": holding and holding.verdict,
        "worst_month": holding and (holding.gravest.worst[0].name or None),
        "worst_12_hours_percent": holding and holding.waits.share.value,
        "worst_cancelled_percent": holding and holding.cancelled.share.value,
    }


class Observed(NamedTuple):
    """A real share over the last year, beside the simulated one."""

    key: str
    percent: float
    simulated: Estimate
    what: str

    @property
    def is_far(self) -> bool:
        """One is over twice the other, and they are more than a point apart."""
        low, high = sorted((self.percent, min(max(self.percent, self.simulated.low), self.simulated.high)))
        return high > 2 * low and high - low > 1


def observed_in(outcomes: Outcomes) -> list[Observed]:
    given = ((key, getattr(outcomes.scenario, name), what) for key, (name, what) in _OBSERVED.items())
    return [Observed(key, real, outcomes.figures[key], what) for key, real, what in given if real is not None]


def far_from_observed(outcomes: Outcomes) -> Finding | None:
    """It is said first, as the simulation then cannot tell whether the real hospital holds."""
    for each in (each for each in observed_in(outcomes) if each.is_far):
        said = (
            f"The hospital really saw {figure(each.percent, 1)}% {each.what}, but the simulation gives "
            f"{in_percent(each.simulated)}. Use it only to compare options."
        )
        return verdict("observed", said, is_bad=True)
    return None


def of_observed(outcomes: Outcomes) -> Iterator[Finding]:
    for each in (found := observed_in(outcomes)):
        yield note(
            "observed",
            f"Last year the hospital saw {figure(each.percent, 1)}% {each.what}, and the simulation gives "
            f"{in_percent(each.simulated)}.",
        )
    if outcomes.trial.demand.emergencies.any() and (not found or far_from_observed(outcomes)):
        yield note(
            "real-waits",
            "These are only the waits for lack of a bed. Real waits have other causes too, and are often "
            "many times longer." + " Type your real waits on the Hospital sheet to see both." * (not found),
        )


def escalation_figure(outcomes: Outcomes) -> KeyFigure:
    days = round(outcomes.figures["escalation_days_percent"].value)
    return KeyFigure(
        "Days with escalation beds open (%)", days, _escalation_peak(outcomes), kind="escalation"
    )


def _escalation_peak(outcomes: Outcomes) -> str:
    peak = f"up to {counted(round(outcomes.figures['escalation_beds_peak'].value), 'bed')} at once"
    if (cost := outcomes.escalation_yearly_cost) is None:
        return peak
    return f"{peak}, at a cost of {money(outcomes.scenario, float(f'{cost:.2g}'))} a year"


def escalation_verdict(outcomes: Outcomes) -> Iterator[Finding]:
    if outcomes.has_escalation_beds:
        shown = escalation_figure(outcomes)
        yield verdict("escalation", f"Escalation beds are open on {shown.value}% of days, {shown.caption}.")
        if outcomes.escalation_yearly_cost is None:
            yield note(
                "costs", "To cost the escalation beds, fill in their cost for a day on the Options sheet."
            )
