"""The phrases that many answers have in common."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from ..changes.calendar import A_YEAR, monday_of
from ..scenario import Scenario
from ..scenario.units import UnitId
from ..scenario.words import counted, figure, listed, quoted, whole, whole_counted
from ..solving.limits import Limits

FIVE_YEARS = 5 * A_YEAR
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


def period(scenario: Scenario) -> str:
    return "a week" if scenario.weeks == 1 else f"in {counted(scenario.weeks, 'week', 2)}"


def monday_in_words(scenario: Scenario, week: int) -> str | None:
    return f"{day.day} {day:%b %Y}" if (day := monday_of(scenario, week)) else None


def month_in_words(name: str) -> str:
    """For instance "January 2027", or without dates "weeks 5 to 8"."""
    if name[0].isdigit():
        return f"weeks {name}"
    return f"{datetime.strptime(name, '%b %Y'):%B %Y}"


def options_named(names: Sequence[str], most: int = 3) -> str:
    """In quotes, as a name such as Fewer admissions would read as part of the sentence."""
    return listed([quoted(each) for each in names], most)


def planned(scenario: Scenario, count: float) -> str:
    """For instance "11.4 patients", or "11.4 planned patients" where there are emergencies too."""
    return counted(count, planned_noun(scenario))


def planned_whole(scenario: Scenario, count: float) -> str:
    """For a plan or a loss. A capacity keeps its decimal, as small gains in it are compared."""
    return whole_counted(count, planned_noun(scenario))


def and_emergencies(scenario: Scenario) -> str:
    """What follows the planned patients and their period in a sentence, if there are emergencies."""
    if not scenario.emergency_patients:
        return ""
    count = whole(scenario.emergency_patients)
    return f", as well as {count} {'emergency' if count == '1' else 'emergencies'}"


def planned_noun(scenario: Scenario) -> str:
    return "planned patient" if scenario.emergency_patients else "patient"


def treated(scenario: Scenario, count: float) -> str:
    """For instance "195.1 planned patients a week"."""
    if not scenario.planned_types:
        return f"{whole(scenario.emergency_patients)} emergencies {period(scenario)}"
    return f"{planned(scenario, count)} {period(scenario)}"


def on_average(scenario: Scenario) -> str:
    """For the start of a headline that would reassure a hospital whose emergencies make some days busy."""
    return "on average, " if scenario.emergency_patients else ""


def in_its_mix(scenario: Scenario) -> str:
    """What a capacity holds fixed."""
    if scenario.options.view == "theatre":
        return "if the case mix divides theatre time"
    return "in its case mix"


def money(scenario: Scenario, amount: float, decimals: int = 0) -> str:
    """For instance "£2,600" or "2,600 AUD"; without a currency, the bare figure."""
    currency, number = scenario.options.currency or "", figure(amount, decimals)
    return f"{number} {currency}" if currency[-1:].isalpha() else currency + number


def money_label(scenario: Scenario, what: str) -> str:
    return f"{what} ({scenario.options.currency})" if scenario.options.currency else what


def limit_in_words(scenario: Scenario, limits: Limits) -> str:
    """What limits the hospital, short enough for a cell."""
    names = [scenario.units[unit].title for unit in limits.units]
    if not names:
        return "No resource"
    return f"{listed(names, 4)} together" if limits.together else listed(names, 4)


def found_so_far(gap: float | None) -> str:
    """What a headline opens with, so that an unfinished search never reads as the best."""
    return "" if gap == 0 else "Best found in time: "


def how_often(percent: float, day: str) -> str:
    """For instance "on one Monday in four"."""
    if percent >= 95:
        return f"on almost every {day}"
    if percent >= 55:
        return f"on {_NUMBERS[min(9, round(percent / 10))]} {day}s in ten"
    if percent < 1:
        return f"on fewer than one {day} in 100"
    every = round(100 / percent)
    # One in two, or in three, would be too coarse for what lies between them.
    if 36 < percent < 45:
        return f"on two {day}s in five"
    return f"on one {day} in {_NUMBERS[every] if every < len(_NUMBERS) else every}"


def weeks_in_words(weeks: int) -> str:
    """For instance "two years" or "30 weeks"."""
    years, left = divmod(weeks, A_YEAR)
    if left or not 0 < years < len(_NUMBERS):
        return counted(weeks, "week")
    return "a year" if years == 1 else f"{_NUMBERS[years]} years"


def chance_in_words(percent: float) -> str:
    if percent < 0.05:
        return "under 0.1%"
    return "over 99%" if percent > 99 else f"{figure(percent, 0 if percent >= 10 else 1)}%"


def spaces_named(scenario: Scenario, spaces: Mapping[UnitId, int]) -> str:
    """For instance "1 theatre and 2 beds in Surgical"."""
    added = [(scenario.units[unit], count) for unit, count in spaces.items()]
    return listed([counted(n, u.space_noun) + f" in {u.label}" * (u.kind != "theatre") for u, n in added])


def from_week(week: int) -> str:
    """When a standard is met, where 0 is now."""
    if week > FIVE_YEARS:
        return "only after more than five years"
    return f"from week {week}" if week else "throughout"
