"""Whether a hospital holds, and how that compares with what it really saw, in words."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ...chance.estimates import Estimate
from ...planning.week.holding import Holding, Limit
from ...planning.week.outcomes import OfWeeks, Outcomes
from ...scenario.findings import Finding, note, verdict
from ...scenario.words import counted, figure, listed, sentence
from ..brief import KeyFigure
from ..phrases import money
from .outcomes import at_least, in_percent, often_cancelled

STANDS = {
    "yes": "stays within its limits",
    "no": "goes over its limits",
    "too close to call": "is too close to its limits to call",
}
_OBSERVED = {
    "waited_12_hours_percent": ("observed_12_hours_percent", "of emergencies wait over 12 hours for a bed"),
    "waited_4_hours_percent": ("observed_4_hours_percent", "of emergencies wait over 4 hours for a bed"),
    "cancelled_percent": ("observed_cancelled_percent", "of planned patients cancelled"),
}


def when_in_words(month: OfWeeks) -> str:
    """For instance "in Jan 2027". Empty without a calendar."""
    return month.name and f"in {'weeks ' * month.name[0].isdigit()}{month.name}"


def _applying(holding: Holding) -> list[Limit]:
    seasons = holding.outcomes.trial.seasons
    has = any(each.emergencies.any() for each in seasons), any(each.planned.any() for each in seasons)
    return [limit for limit, does in zip(holding.limits, has, strict=True) if does]


def share_in_words(holding: Holding, limit: Limit) -> str:
    if limit is holding.cancelled:
        return f"{in_percent(limit.share)} of planned patients are cancelled"
    floor = at_least(holding.outcomes) * (limit.share.rounded < 100)
    return f"{floor}{in_percent(limit.share)} of emergencies wait over 12 hours for a bed"


def shares_in_words(holding: Holding) -> list[str]:
    """The wordings for a headline: both limits, or only the gravest."""
    if not (limits := _applying(holding)):
        return ["nobody comes"]

    def said(own: list[Limit]) -> str:
        months = {when_in_words(each.worst[0]) for each in own if each.share.value}
        when = "at worst" if len(months) > 1 else "".join(months)
        return f"{when}, " * bool(when) + listed([share_in_words(holding, each) for each in own])

    return [said(limits), said([holding.gravest if holding.gravest in limits else limits[0]])]


def of_failures(holding: Holding) -> Iterator[Finding]:
    """Where and when it goes over each limit, or may do."""
    for limit in (each for each in holding.limits if each.verdict != "yes"):
        unit, when = holding.worst_unit(limit), when_in_words(limit.worst[0])
        where = (
            f" {sentence(holding.outcomes.scenario.units[unit].label)} has the most of them." if unit else ""
        )
        said = f"{when}, " * bool(when) + share_in_words(holding, limit)
        close = ", which is too close to call" * (limit.verdict != "no")
        yield verdict(
            "over-limit",
            f"{sentence(said)}, against a limit of "
            f"{figure(limit.most)}%{close}.{where * (len(holding.outcomes.units) > 2)}",
            is_bad=limit.verdict == "no",
        )
    if holding.verdict == "too close to call":
        yield note(
            "interval", "More runs (Runs of the simulation, on the Options sheet) would settle a close call."
        )


def of_types(holding: Holding) -> Iterator[Finding]:
    """The limit is on all planned patients together, which can hide a type that fares far worse."""
    if holding.holds and (often := often_cancelled(holding.outcomes)):
        yield verdict("type-cancelled", f"Some types are still cancelled too often: {often}.", is_bad=True)


def holding_figures(holding: Holding | None) -> dict[str, Any]:
    """All None where nothing was simulated."""
    return {
        "holds": holding and holding.holds,
        "holding": holding and holding.verdict,
        "worst_month": holding and (holding.gravest.worst[0].name or None),
        "worst_12_hours_percent": holding and holding.waits.share.value,
        "worst_cancelled_percent": holding and holding.cancelled.share.value,
    }


def waits_figure(holding: Holding, caption: str = "") -> KeyFigure:
    limit, when = holding.waits, when_in_words(holding.waits.worst[0]) * bool(holding.waits.share.value)
    said = ", ".join(
        filter(None, [at_least(holding.outcomes).strip(), when, caption or f"limit {figure(limit.most)}"])
    )
    return KeyFigure(
        "Emergencies waiting over 12 hours (%)", limit.share.rounded, said, limit.verdict == "no"
    )


def cancelled_figure(holding: Holding, caption: str = "") -> KeyFigure:
    limit, when = (
        holding.cancelled,
        when_in_words(holding.cancelled.worst[0]) * bool(holding.cancelled.share.value),
    )
    said = ", ".join(filter(None, [when, caption or f"limit {figure(limit.most)}"]))
    return KeyFigure("Planned patients cancelled (%)", limit.share.rounded, said, limit.verdict == "no")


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
            f"{in_percent(each.simulated)}, so use it only to compare options."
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
            "These are only the waits for lack of a bed. Real hospitals' waits have other causes too, and "
            "are "
            "often many times longer." + " Type yours on the Hospital sheet to see both." * (not found),
        )


def escalation_figure(outcomes: Outcomes) -> KeyFigure:
    days, peak = (outcomes.figures[f"escalation_{key}"] for key in ("days_percent", "beds_peak"))
    caption = f"with {counted(round(peak.value), 'bed')} at the peak"
    if (cost := outcomes.escalation_yearly_cost) is not None:
        caption += f", costing {money(outcomes.scenario, float(f'{cost:.2g}'))} a year"
    return KeyFigure("Days with escalation beds open (%)", round(days.value), caption, kind="escalation")


def escalation_verdict(outcomes: Outcomes) -> Iterator[Finding]:
    if outcomes.has_escalation_beds:
        shown = escalation_figure(outcomes)
        yield verdict("escalation", f"Escalation beds are open on {shown.value}% of days, {shown.caption}.")
        if outcomes.escalation_yearly_cost is None:
            yield note(
                "costs", "To cost the escalation beds, fill in their cost for a day on the Options sheet."
            )
