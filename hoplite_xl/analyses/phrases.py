"""The phrases that many answers have in common."""

from collections.abc import Mapping, Sequence

from ..changes.calendar import monday_of
from ..scenario import Scenario
from ..scenario.units import UnitId
from ..scenario.words import counted, figure, listed
from ..solving.limits import Limits


def period(scenario: Scenario) -> str:
    return "a week" if scenario.weeks == 1 else f"in {counted(scenario.weeks, 'week', 2)}"


def monday_in_words(scenario: Scenario, week: int) -> str | None:
    return f"{day.day} {day:%b %Y}" if (day := monday_of(scenario, week)) else None


def planned(scenario: Scenario, count: float) -> str:
    """For instance "11.4 patients", or "11.4 planned patients" where there are emergencies too."""
    return counted(count, planned_noun(scenario))


def planned_noun(scenario: Scenario) -> str:
    return "planned patient" if scenario.emergency_patients else "patient"


def beside(scenario: Scenario) -> str:
    """What follows the planned patients and their period in a sentence, if there are emergencies."""
    count = scenario.emergency_patients
    return f" beside {figure(count, 1)} emergenc{'y' if figure(count, 1) == '1' else 'ies'}" if count else ""


def treated(scenario: Scenario, count: float) -> str:
    """For instance "195.1 planned patients a week beside 422 emergencies"."""
    if not scenario.planned_types:
        return f"{figure(scenario.emergency_patients, 1)} emergencies {period(scenario)}"
    return f"{planned(scenario, count)} {period(scenario)}{beside(scenario)}"


def treated_wordings(scenario: Scenario, count: float) -> tuple[str, str]:
    """With the emergencies, and without."""
    alone = f"{planned(scenario, count)} {period(scenario)}"
    return treated(scenario, count), alone if scenario.planned_types else treated(scenario, count)


def name_wordings(names: Sequence[str], noun: str, most: int = 3) -> tuple[str, str]:
    """By name, and only counted."""
    return listed(names, most), counted(len(names), noun)


def money(scenario: Scenario, amount: float, decimals: int = 0) -> str:
    """For instance "£2,600" or "2,600 AUD"; without a currency, the bare figure."""
    currency, number = scenario.options.currency or "", figure(amount, decimals)
    return f"{number} {currency}" if currency[-1:].isalpha() else currency + number


def money_label(scenario: Scenario, what: str) -> str:
    return f"{what} ({scenario.options.currency or 'your currency'})"


def limit_in_words(scenario: Scenario, limits: Limits) -> str:
    """What limits the hospital, short enough for a cell."""
    names = [scenario.units[unit].title for unit in limits.units]
    if not names:
        return "No resource"
    return f"{listed(names, 4)} together" if limits.together else listed(names, 4)


def found_so_far(gap: float | None) -> str:
    """What a headline opens with, so that an unfinished search never reads as the best."""
    return "" if gap == 0 else "Best found in time: "


def chance_in_words(percent: float) -> str:
    if percent < 0.05:
        return "under 0.1%"
    return "over 99%" if percent > 99 else f"{figure(percent, 0 if percent >= 10 else 1)}%"


def spaces_named(scenario: Scenario, spaces: Mapping[UnitId, int]) -> str:
    """For instance "1 theatre and 2 beds in Surgical"."""
    added = [(scenario.units[unit], count) for unit, count in spaces.items()]
    return listed([counted(n, u.space_noun) + f" in {u.label}" * (u.kind != "theatre") for u, n in added])
