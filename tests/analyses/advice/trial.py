"""Advice is applied as a planner would, from its tables, and simulated on other patients."""

import math
from dataclasses import replace
from itertools import combinations

import hoplite_xl
from hoplite_xl import Scenario
from tests.analyses.advice.hospitals import simulated_anew


def added(answer, table: str = "changes", column: str = "added") -> dict[str, int]:
    return {row["name"]: row[column] for row in answer.to_dict()[table] if row[column]}


def built(hospital: Scenario, more: dict[str, int]) -> Scenario:
    return hospital.with_changes(
        theatres=hospital.theatres + more.get("Theatres", 0),
        icu_beds=hospital.icu_beds + more.get("ICU", 0),
        beds={ward.name: ward.beds + more.get(ward.name, 0) for ward in hospital.wards},
    )


def less_a_tenth(more: dict[str, int]) -> dict[str, int]:
    """At least two beds fewer, each from the ward that has so far given least of its share."""
    beds = {name: count for name, count in more.items() if name != "Theatres"}
    total, left = sum(beds.values()), dict(beds)
    kept = max(0, total - max(2, round(total / 10)))
    for _ in range(total - kept):
        left[max(left, key=lambda name: left[name] - beds[name] * kept / total)] -= 1
    return more | left


def grown(hospital: Scenario, years: int) -> Scenario:
    """A type with a list is booked for its referrals, if they are more than its target."""

    def later(each):
        factor = (1 + (each.growth or 0) / 100) ** years
        subs = [replace(e, emergencies=e.emergencies and e.emergencies * factor) for e in each.sub_types]
        planned = each.target and max(each.target, each.referrals or 0) * factor
        return replace(each, sub_types=subs, target=planned)

    return replace(hospital, types=[later(each) for each in hospital.types])


def books_its_targets(hospital: Scenario) -> bool:
    """Whether its theatres have the hours."""
    hours = sum((each.target or 0) * (each.sub_types[0].theatre_hours or 0) for each in hospital.types)
    return hours <= hospital.total_sessions * hospital.session_hours


def cheaper_packages(hospital: Scenario, cost: float = math.inf):
    """Each that costs less and can book the targets, as its cost and its hospital, the cheapest first."""
    options = hospital.what_ifs
    packages = [each for size in range(len(options) + 1) for each in combinations(options, size)]
    for own, names in sorted((sum(e.yearly_cost for e in p), [e.option for e in p]) for p in packages):
        if own < cost:
            after = hoplite_xl.with_package(hospital, names) if names else hospital
            if books_its_targets(after):
                yield own, after


def of_expansion(hospital: Scenario) -> dict[str, bool]:
    answer = hoplite_xl.expand(hospital)
    more = added(answer)
    return {
        "Expansion holds": answer.to_dict()["holds"] and simulated_anew(built(hospital, more)).holds,
        "Expansion less a tenth does not": not simulated_anew(built(hospital, less_a_tenth(more))).holds,
    }


def of_package(hospital: Scenario) -> dict[str, bool]:
    """A cheaper package is within chance unless it holds on each of three sets of patients.

    One that does must be the one that the answer names as too close to its limits to rely on.
    """
    answer = hoplite_xl.cheapest_package(hospital)
    cheaper = cheaper_packages(hospital, answer.yearly_cost if answer.reaches_goal else math.inf)
    holding = {
        cost
        for cost, each in cheaper
        if all(simulated_anew(each, seed).holds for seed in (9_000, 10_000, 11_000))
    }
    named = sum(row.yearly_cost for row in hospital.what_ifs if row.option in (answer.near_miss or ()))
    found = {
        "Package is enumeration's, or within chance": not holding,
        "... or names the cheaper one as too close to rely on": not holding or min(holding) == named,
    }
    if answer.reaches_goal:
        after = answer.with_package()
        found["Package holds"] = books_its_targets(after) and simulated_anew(after).holds
    return found


def of_moves(hospital: Scenario) -> dict[str, bool]:
    answer = hoplite_xl.rebalance(hospital)
    after = built(hospital, added(answer, column="change"))
    return {"Move Beds holds": simulated_anew(after).holds} if answer.to_dict()["holds"] else {}


def of_years(hospital: Scenario) -> dict[str, bool]:
    """Without growth, the last year is Expansion's."""
    if not any(each.growth for each in hospital.types):
        return {}
    answer, last = hoplite_xl.years_ahead(hospital), hospital.options.years
    if answer.beds_to_add[last] is None:
        return {}
    after = built(grown(hospital, last), added(answer, "held_resources", f"year_{last}"))
    return {"Years Ahead's last year holds": books_its_targets(after) and simulated_anew(after).holds}


CHECKS = of_expansion, of_package, of_moves, of_years
