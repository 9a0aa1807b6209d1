"""The three steps of a planner's work. The ribbon, the Start sheet and the list of commands follow them."""

from typing import NamedTuple


class Menu(NamedTuple):
    """Further questions on one subject. `image` is one of Office's own."""

    label: str
    image: str
    tip: str


class Step(NamedTuple):
    """`in_view` has the keys of the few questions that most planners need. The rest name a menu."""

    label: str
    in_view: tuple[str, ...]
    menus: tuple[Menu, ...] = ()


# In place of a menu, for a question that its step names.
IN_VIEW = None

HOW_MANY = Menu(
    "More on Capacity",
    "CalculateSheet",
    "See the capacity from other angles: for one patient type alone, or from theatres or beds alone.",
)
THE_PLAN = Menu(
    "More on the Plan",
    "AutoSum",
    "See the theatre sessions, the weeks and the nurses that your plan needs.",
)
THE_BEDS = Menu(
    "More on Beds",
    "ChartTypeColumnInsertGallery",
    "Press Simulate first, to learn whether you are full. These add the wards that are most often full, the "
    "busiest days, and how many patients to book.",
)
TO_ADD = Menu(
    "What to Add",
    "CellsInsertDialog",
    "Find what holds the hospital back, and how many theatres and beds to add.",
)
TO_MOVE = Menu(
    "What to Move",
    "ChartSwitchRowColumn",
    "Make better use of what you have, by moving beds or theatre sessions.",
)
ASSUMPTIONS = Menu(
    "Test Assumptions",
    "WhatIfAnalysisMenu",
    "See what happens if demand grows, an input changes, or one patient type takes a larger share.",
)

DESCRIBE = Step("Describe the Hospital", ("import",))
SEE = Step(
    "See How It Stands",
    ("overview", "capacity-1", "capacity-2", "check", "fit", "simulate", "waiting-lists"),
    (HOW_MANY, THE_PLAN, THE_BEDS),
)
CHANGE = Step("Find What to Change", ("compare", "cheapest-package"), (TO_ADD, TO_MOVE, ASSUMPTIONS))
STEPS = (DESCRIBE, SEE, CHANGE)
MENUS = tuple(menu for step in STEPS for menu in step.menus)
