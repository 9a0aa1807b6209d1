"""The choices that analyses take. They are stored with the scenario, so every route agrees."""

from dataclasses import dataclass
from typing import Annotated, Literal

from .field_kinds import Field, choice, fields_of, hours, money, number, period_total, spaces, switch, text

View = Literal["patients", "theatre"]
Objective = Literal["patients", "revenue"]
Against = Literal["allocation", "type", "sub-type", "both"]
SessionTargets = Literal["type", "sub-type"]
FitTargets = Literal["type", "sub-type", "both", "total"]
Metric = Literal["linear", "relative", "squared"]
RiskPlan = Literal["capacity", "allocation", "targets", "best-fit", "as-things-are"]
PackageGoal = Literal["planned", "targets", "lists", "hold"]
Solver = Literal["cbc", "highs"]

_EXPANSION = "Costs, expansion and moving beds"
_COUNTING = "Optional ceiling, counting those that exist."


def _wait(who: str, fate: str) -> Field:
    return hours(f"{who} (hours)", f"After this they are {fate}.", high=1_000, since=2)


@dataclass(frozen=True)
class Options:
    """What the Options sheet holds. None means "decide from the inputs that are given"."""

    view: Annotated[
        View,
        choice(
            "Case mix is a share of",
            View,
            "Capacity 1 is always patients, Capacity 2 theatre.",
            group="Capacity, and all that builds on it",
        ),
    ] = "patients"
    first_ward: Annotated[
        bool, switch("First ward option only", "No: patients may go to any of their wards.")
    ] = False
    maximize: Annotated[Objective, choice("Maximize", Objective, "On the two Capacity sheets.")] = "patients"

    check_against: Annotated[
        Against | None,
        choice(
            "Check feasibility of", Against, "Blank: the allocation, or else the targets.", group="Targets"
        ),
    ] = None
    session_targets: Annotated[
        SessionTargets | None,
        choice("Sessions needed for", SessionTargets, "Blank: the type targets, or else the sub types'."),
    ] = None
    derive_sub_targets: Annotated[
        bool, switch("Derive sub type targets", "Yes: type target times sub mix.")
    ] = False

    fit_targets: Annotated[
        FitTargets | None,
        choice(
            "Targets to fit", FitTargets, "Blank: the sub type targets, or else the types'.", group="Best fit"
        ),
    ] = None
    total_target: Annotated[
        float | None, period_total("Total target (patients)", "For total. Blank: the sum of the targets.")
    ] = None
    metric: Annotated[
        Metric, choice("Measure of shortfall", Metric, "Squared spreads the shortfall over the types.")
    ] = "linear"
    keep_sub_mix: Annotated[bool, switch("Keep the sub mix", "No: a type's sub types may be traded.")] = False
    surplus: Annotated[
        bool, switch("Go beyond targets", "Yes: when all are met, treat the most patients.")
    ] = False
    last_week: Annotated[
        int, number("Week by week, up to", "The longest period to try.", "whole", low=1, high=104)
    ] = 4

    theatre_cost: Annotated[
        float,
        money(
            "Cost of a theatre",
            "100, 5 and 1 are example costs: type your own.",
            group=_EXPANSION,
        ),
    ] = 100
    icu_cost: Annotated[float, money("Cost of an ICU bed")] = 5
    bed_cost: Annotated[
        float, money("Cost of a ward bed", "A ward can have its own cost on the Wards sheet.")
    ] = 1
    budget: Annotated[float | None, money("Budget", "Blank: meet the targets at the least cost.")] = None
    max_theatres: Annotated[int | None, spaces("Most theatres", _COUNTING)] = None
    max_icu_beds: Annotated[int | None, spaces("Most ICU beds", _COUNTING)] = None
    max_moves: Annotated[int | None, spaces("Most beds to move", "Blank: no limit.")] = None

    sweep_input: Annotated[
        str,
        text(
            "Sweep this input",
            "theatres, icu-beds, weeks, a ward, emergencies, stay, stay: TYPE, or move Hip to Day case.",
            group="What if",
        ),
    ] = "theatres"
    sweep_values: Annotated[
        str | None, text("Over these values", "8 to 14, or 80 to 120 by 10. Blank: around today's.")
    ] = None
    second_input: Annotated[str | None, text("Second input", "Optional.")] = None
    second_values: Annotated[str | None, text("Second values", "Blank: around today's.")] = None
    adjust_type: Annotated[str | None, text("Adjust this patient type")] = None
    adjust_by: Annotated[float | None, number("Adjust by (patients)", "Negative for fewer.", low=-1e9)] = None

    risk_plan: Annotated[
        RiskPlan,
        choice(
            "Plan to assess",
            RiskPlan,
            "as-things-are is the current plan: the targets, or else the capacity.",
            group="Risk",
            later_choices=(("as-things-are", 3),),
        ),
    ] = "capacity"
    refused_percent: Annotated[
        float, number("Acceptable share refused (%)", "", "percent", low=0.0001, high=99)
    ] = 5

    solver: Annotated[Solver, choice("Solver", Solver, "Both give the same totals.", group="Solving")] = "cbc"
    time_limit: Annotated[
        float,
        number("Time limit (seconds)", "For each solve, and each simulated search.", low=0.001, high=86_400),
    ] = 60

    currency: Annotated[
        str | None,
        text("Currency", "Of revenue and costs, such as $ or GBP.", longest=12, group=_EXPANSION, since=2),
    ] = None

    census_hour: Annotated[
        float,
        number("Hour at which beds are counted", "24 is the day's end.", high=24, group="The week", since=2),
    ] = 24
    planned_wait_hours: Annotated[float, _wait("Planned patients wait for a bed", "cancelled")] = 8
    emergency_wait_hours: Annotated[float, _wait("Emergencies wait for a bed", "turned away")] = 24
    runs: Annotated[
        int,
        number("Runs of the simulation", "More narrow the intervals.", "whole", low=2, high=10_000, since=2),
    ] = 20
    seed: Annotated[
        int, number("Seed of the simulation", "The same seed gives the same answer.", "whole", since=2)
    ] = 1
    cancelled_percent: Annotated[
        float,
        number(
            "Acceptable share cancelled (%)",
            "Of planned patients, for lack of a bed.",
            "percent",
            low=0.1,
            high=50,
            since=2,
        ),
    ] = 5
    simulated_weeks: Annotated[
        int, number("Weeks in each run", "After its warm-up.", "whole", low=1, high=5_200, since=2)
    ] = 52
    max_session_moves: Annotated[
        int | None, spaces("Most sessions to move", "For Level Timetable. Blank: no limit.", since=2)
    ] = None

    wait_weeks: Annotated[
        float,
        number(
            "Waiting standard (weeks)",
            "Patients should wait less than this.",
            low=0.1,
            high=520,
            group="The years ahead",
            since=2,
        ),
    ] = 18
    wait_percent: Annotated[
        float, number("Share within the standard (%)", "", "percent", low=1.001, high=99.99, since=2)
    ] = 92
    years: Annotated[int, number("Years to look ahead", "", "whole", low=1, high=30, since=2)] = 5
    by_week: Annotated[
        int, number("Meet the standard by week", "1 is the coming week.", "whole", low=1, high=520, since=2)
    ] = 52
    list_weeks: Annotated[
        int, number("Weeks to follow the lists", "At least.", "whole", low=1, high=520, since=2)
    ] = 104
    growth_margin: Annotated[
        float, number("Low and high growth (points)", "Below and above each type's growth.", high=20, since=2)
    ] = 1
    stay_margin: Annotated[
        float, number("Low and high stay (points)", "Likewise for its change in stay.", high=20, since=2)
    ] = 0

    follow_calendar: Annotated[
        bool,
        switch("Simulate follows the calendar", "Yes: it reports week by week.", group="The week", since=3),
    ] = False
    longest_first: Annotated[
        bool,
        switch(
            "Treat the longest waiters first", "No: in today's pattern.", group="The years ahead", since=3
        ),
    ] = False

    day_hours: Annotated[float, hours("Day shift (paid hours)", "", high=24, group="Nurses", since=3)] = 12
    night_hours: Annotated[float, hours("Night shift (paid hours)", "", high=24, since=3)] = 12
    leave_percent: Annotated[
        float, number("Leave (%)", "Added for holidays, sickness and training.", "percent", high=200, since=3)
    ] = 22
    contract_hours: Annotated[
        float, hours("Contract (hours a week)", "Of one post.", low=1, high=168, since=3)
    ] = 37.5
    nurse_cost: Annotated[float | None, money("Cost of a nurse (a post, a year)", "Optional.", since=3)] = (
        None
    )

    package_goal: Annotated[
        PackageGoal | None,
        choice(
            "Goal of Cheapest Package",
            PackageGoal,
            "Lists: sustainable by the week above. Hold: just within the limits on busy days. Blank: the "
            "patients below, or else the targets.",
            group="Choosing between options",
            since=3,
            later_choices=(("hold", 4),),
        ),
    ] = None
    package_patients: Annotated[float | None, period_total("Planned patients to reach", "", since=3)] = None
    compare_simulates: Annotated[
        bool, switch("Compare simulates", "Judge by simulation, below, does this and more.", since=3)
    ] = False

    results: Annotated[
        str | None,
        text(
            "Results wanted",
            "Sheets' names with commas, such as Overview, Simulate; or All. Blank: the usual ones.",
            group="Without the buttons",
            since=3,
        ),
    ] = None

    judge_by_simulation: Annotated[
        bool,
        switch(
            "Judge by simulation",
            "Yes: advice is tried on busy days, patient by patient. No: it is from averages, and quicker.",
            group="Busy days",
            since=4,
        ),
    ] = False
    long_wait_percent: Annotated[
        float,
        number(
            "Acceptable share waiting 12 hours (%)",
            "Of emergencies, for their first bed.",
            "percent",
            low=0.1,
            high=50,
            since=4,
        ),
    ] = 2
    escalate_after_hours: Annotated[
        float,
        hours("Escalation beds open after (hours)", "Of an emergency's wait for a bed.", high=1_000, since=4),
    ] = 2
    escalation_cost: Annotated[
        float | None, money("Cost of an escalation bed (a day)", "Optional.", group=_EXPANSION, since=4)
    ] = None


OPTION = fields_of(Options)
# What a new workbook or an import starts with. A stored scenario that is silent has the released defaults.
FOR_A_NEW_HOSPITAL = Options(
    keep_sub_mix=True, risk_plan="as-things-are", follow_calendar=True, judge_by_simulation=True
)
# It changes no answer, so it is not stored.
CORES = Field("cores", "Cores", "whole", low=1, high=1_000)
