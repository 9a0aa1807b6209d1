"""What an answer says of the targets, and of the hospital's one plan, that it works to."""

import math
from collections.abc import Iterable, Iterator

from ..placement.even import within_ceilings
from ..planning.as_things_are import AsThingsAre, Source, as_things_are
from ..planning.targets import Disagreement, Targets, disagreements, has_sub_target, has_target, has_targets
from ..scenario import MissingInputError, Scenario
from ..scenario.findings import Finding, assumption, note, verdict, warning
from ..scenario.words import counted, figure, listed, whole
from ..solving.program import exceeds
from .phrases import planned_whole

TARGETS_IN_WORDS = {
    "type": "type targets",
    "sub-type": "sub type targets",
    "both": "type and sub type targets",
    "total": "total target",
    None: "targets",
}
_MOST_DISAGREEMENTS = 3


def _names(scenario: Scenario, types: Iterable[int], most: int = 6) -> str:
    return listed([scenario.types[at].name for at in types], most)


def of_period(scenario: Scenario, what: str) -> Iterator[Finding]:
    """Totals do not grow with the period, though the hours and the emergencies do."""
    if scenario.weeks != 1:
        yield assumption(
            "period", f"{what} for the whole {counted(scenario.weeks, 'week', 2)}, not for each week."
        )


def _of_weekly_looking(scenario: Scenario) -> Iterator[Finding]:
    """Targets that stayed a week's when the period was changed."""
    both = [each for each in scenario.types if each.referrals and has_target(each)]
    targets = math.fsum(max(t.target or 0, math.fsum(sub.target or 0 for sub in t.sub_types)) for t in both)
    referrals = math.fsum(each.referrals or 0 for each in both)
    if scenario.weeks >= 2 and 0 < targets < referrals * math.sqrt(scenario.weeks):
        yield warning(
            "period",
            f"The targets are for {counted(scenario.weeks, 'week', 2)}, so they come to "
            f"{figure(targets / scenario.weeks, 1)} a week, against {figure(referrals, 1)} referrals. If "
            "they are a week's, multiply them, or set Weeks to 1.",
        )


def _disagreement_in_words(scenario: Scenario, found: Disagreement) -> str:
    each, place = scenario.types[found.type_index], scenario.origin.place
    given = [at for at, sub in enumerate(each.sub_types) if sub.target is not None]
    own = place(("type", found.type_index, "target")) or "its Target on Patient Types"
    cells = [place(("sub_type", found.type_index, at, "target")) for at in given]
    subs = listed([cell for cell in dict.fromkeys(cells) if cell], 4) or "Target on Sub Types"
    return (
        f"{each.name} has a target of {figure(found.own)} ({own}), but its sub types' add up to "
        f"{figure(found.of_sub_types)} ({subs})."
    )


def of_disagreements(scenario: Scenario, *, larger_counts: bool = True) -> Iterator[Finding]:
    if found := disagreements(scenario):
        parts = [_disagreement_in_words(scenario, each) for each in found[:_MOST_DISAGREEMENTS]]
        if others := found[_MOST_DISAGREEMENTS:]:
            parts.append(f"The same goes for {_names(scenario, (each.type_index for each in others), 3)}.")
        counts = "The larger figure is used" if larger_counts else "Other sheets use the larger figure"
        yield warning("targets-differ", f"{' '.join(parts)} {counts}. Please make them agree.")


def of_targets(scenario: Scenario, targets: Targets) -> Iterator[Finding]:
    """With whatever had to be filled in said aloud."""
    types, found = scenario.types, disagreements(scenario)
    larger = all(not exceeds(max(each[1:]), targets.by_type[each.type_index]) for each in found)
    yield from of_own_targets(scenario, larger_counts=larger)
    if blank := [each.name for each in scenario.planned_types if not has_target(each)]:
        yield assumption(
            "blank-target", f"No target is given for {listed(blank)}, so it counts as 0 in the targets."
        )
    summed = [at for at, each in enumerate(types) if each.target is None and has_sub_target(each)]
    if summed and targets.level == "type":
        said = (
            f"The target is blank for {_names(scenario, summed)}, so the sum of the sub type targets is used."
        )
        yield assumption("summed-target", said)
    if derived := targets.derived:
        which = "every type" if len(derived) >= len(scenario.planned_types) else _names(scenario, derived)
        yield note(
            "derived-target", f"Sub type targets are the type's target times the sub mix, for {which}."
        )
    counts = zip(scenario.profiles, targets.by_sub_type or (), strict=False)
    if blank := [
        each.sub_type.name
        for each, count in counts
        if each.sub_type.target is None
        and not count
        and has_sub_target(owner := types[each.type_index])
        and each.type_index not in derived
        and each.sub_type in owner.planned_sub_types
    ]:
        yield assumption("blank-target", f"The target is blank, and counts as 0, for {listed(blank)}.")
    pairs = zip(types, targets.by_type, strict=True) if targets.level == "both" else ()
    if raised := [
        f"{each.name} from {figure(each.target)} to {figure(total)}"
        for each, total in pairs
        if each.target is not None and exceeds(total, each.target)
    ]:
        yield note(
            "raised-target",
            f"Type targets were raised to the sum of their sub types' targets: {listed(raised)}.",
        )


def of_limits(plan: AsThingsAre, only: Source | None = None) -> Iterator[Finding]:
    """Where a type's timetable, minimum or maximum has the last word."""
    scenario = plan.scenario
    for by, opening in (
        ("timetable", "The timetable has too few sessions, so it cuts"),
        ("maximum", "The Maximum on the Patient Types sheet cuts"),
        ("minimum", "The Minimum on the Patient Types sheet raises"),
    ):
        parts = [
            f"{scenario.types[at].name} from {whole(before, after)} to {whole(after, before)}"
            for at, cause, before, after in plan.limited
            if cause == by and only in (None, plan.sources[at])
        ]
        if parts:
            yield warning(by, f"{opening} the patients a week for {listed(parts, 4, 'other types')}.")


def unless_untargeted(scenario: Scenario) -> str:
    """For the end of a headline that `untargeted_verdict` follows."""
    return ", but types without a target do not fit" if any(untargeted_verdict(scenario)) else ""


def untargeted_verdict(scenario: Scenario) -> Iterator[Finding]:
    """Targets that fit must not reassure where referrals without one, which the years count too, do not."""
    if not (names := [each.name for each in scenario.types if each.referrals and not has_target(each)]):
        return
    try:
        demand = [count * scenario.weeks for count in as_things_are(scenario).demand]
    except MissingInputError:
        return
    if lacks := within_ceilings(scenario, demand).planned_shortage:
        said = (
            f"There is no target for {listed(names, 3)}. To treat those referrals as well, the hospital "
            f"needs {lacks.more}."
        )
        yield verdict("untargeted", said, is_bad=True)


def of_own_targets(scenario: Scenario, *, larger_counts: bool = True) -> Iterator[Finding]:
    """Whatever the level at which they are read."""
    yield from of_disagreements(scenario, larger_counts=larger_counts)
    yield from _of_weekly_looking(scenario)
    if has_targets(scenario):
        yield from of_period(scenario, "The targets are")


def of_plan(plan: AsThingsAre) -> Iterator[Finding]:
    yield from of_own_targets(plan.scenario)
    yield from of_limits(plan)
    yield assumption("plan", _plan_in_words(plan))


def _plan_in_words(plan: AsThingsAre) -> str:
    """Where its figures come from."""
    scenario, is_capacity = plan.scenario, plan.stand_in == "capacity"
    total = f"The current plan is {planned_whole(scenario, math.fsum(plan.weekly))} a week"
    blank = [at for at, source in enumerate(plan.sources) if source in ("list", "assumed")]
    if not blank:
        return f"{total}, from the targets."
    if "targets" not in plan.sources:
        stand_in = (
            "the hospital works at full capacity" if is_capacity else "it treats as many as are referred"
        )
        return f"{total}. No targets are given, so this assumes that {stand_in}."
    own = "their share of the capacity" if is_capacity else "their referrals"
    return (
        f"{total}. There is no target for {_names(scenario, blank, 3)}, so the plan has {own}, as far as "
        "there is room."
    )


def unlike_the_plan(fits: bool, plan_fits: bool) -> str:
    """For the end of a headline whose targets are not those that every other question takes."""
    if fits == plan_fits:
        return ""
    return (
        ", but the other sheets' targets fit" if plan_fits else ", but the other sheets' targets do not fit"
    )
