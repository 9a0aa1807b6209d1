"""The titles that tables had in earlier releases, by which a saved formula may still ask for them."""

from ..scenario.words import fold_heading

# By question, how each title began and its table's key. The first that fits counts.
_BEGINNINGS = {
    "beds-by-day": {
        "All wards at": "days_at_targets",
        "Beds wanted, on average": "means",
        "Chance of running short": "short",
        "Each one's worst day at": "worst_days_at_targets",
        "Each one's worst day": "worst_days",
    },
    "bookable": {"A week at these bookings": "week"},
    "bounds": {"Each type at 100%": "types"},
    "cheapest-package": {"The packages that no cheaper one matches": "frontier"},
    "compare": {"Freed on average": "freed", "Results": "scenarios"},
    "overview": {"What helps most": "best"},
    "risk": {"Arrivals refused": "refusals"},
    "simulate": {
        "A week, with 95% intervals": "week",
        "Wards and the ICU, a week": "resources",
        "Week by week, through the calendar": "weeks",
        "Where patients are held": "blocking",
    },
    "sweep": {"Capacity and its limit": "points"},
    "timetable": {
        "After: chance of running short": "short_after",
        "Before: chance of running short": "short_before",
        "Busiest days": "resources",
    },
    "waiting-lists": {
        "As things are": "types",
        "To meet the standard by week": "needed",
        "Typical wait in weeks": "waits",
        "Waiting by band": "bands",
        "Waits, as things are": "standards",
        "What that takes in a usual week": "resources",
        "What the calendar costs": "calendar",
    },
    "years-ahead": {"Growth and stays": "causes"},
}


def key_of_former(question: str, title: str) -> str | None:
    known = _BEGINNINGS.get(question, {}).items()
    return next((key for start, key in known if fold_heading(title).startswith(fold_heading(start))), None)
