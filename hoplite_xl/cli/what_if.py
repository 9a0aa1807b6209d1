"""The SCENARIO argument, with the flags that change a scenario for one run."""

import functools
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from ..changes import edits
from ..changes.hospital import with_ceiling
from ..changes.packages import Change, Option, named_options, values_of, with_taken
from ..changes.vocabulary import EMERGENCIES, MOVE, STAY, of_patients
from ..changes.what_ifs import FIELDS, checked, find_what_if, note_of, percent_of_today, with_note
from ..reading.values import Unreadable, number_from
from ..scenario import InputError, Scenario
from ..scenario.fields import HOSPITAL
from ..scenario.findings import flagged
from ..scenario.options import OPTION, Solver
from ..scenario.words import counted, fold, tidy
from .common import BedsOption, IcuBedsOption, TheatresOption, flag, named_number, parse_beds

ScenarioPath = Annotated[
    Path, typer.Argument(metavar="SCENARIO", help="A .project file, its folder, or a .xlsx or .xlsm.")
]


def changed_scenario(
    path: ScenarioPath,
    weeks: Annotated[float | None, flag("--weeks", HOSPITAL["weeks"], "The period, in weeks.")] = None,
    days: Annotated[float | None, flag("--days", HOSPITAL["days"])] = None,
    sessions_per_day: Annotated[
        float | None, flag("--sessions-per-day", HOSPITAL["sessions_per_day"])
    ] = None,
    session_hours: Annotated[float | None, flag("--session-hours", HOSPITAL["session_hours"])] = None,
    theatres: TheatresOption = None,
    icu_beds: IcuBedsOption = None,
    beds: BedsOption = None,
    occupancy: Annotated[
        list[str] | None,
        typer.Option(metavar="PERCENT", help='A ceiling for all beds (85), or for one resource ("ICU=75").'),
    ] = None,
    emergencies: Annotated[
        str | None, typer.Option(metavar="CHANGE", help="More or fewer emergencies: +10% or -5%.")
    ] = None,
    stay: Annotated[
        list[str] | None,
        typer.Option(metavar="CHANGE", help='Ward stays of all (-10%), or of one type ("Medicine=-10%").'),
    ] = None,
    move: Annotated[
        list[str] | None,
        typer.Option(
            metavar='"A to B=PERCENT"', help='Treat a share of one sub type as another: "Hip to Day case=20".'
        ),
    ] = None,
    what_if: Annotated[
        list[str] | None,
        typer.Option(
            metavar='"WHAT=BY"',
            help='Any other change, such as "delays=-50" or "turnaround=-5", or an option\'s name.',
        ),
    ] = None,
    load: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Also read a .mix, .session, .target or .alloc, or waits by band."),
    ] = None,
    fix_mix: Annotated[bool, typer.Option("--fix-mix", help="Rescale each mix to 100%.")] = False,
    even_mix: Annotated[bool, typer.Option("--even-mix", help="Give every type the same share.")] = False,
    even_sessions: Annotated[
        bool, typer.Option("--even-sessions", help="Give every type the same theatre sessions.")
    ] = False,
    first_ward: Annotated[
        bool | None,
        typer.Option("--first-ward/--all-wards", help="Use only each sub type's first ward option."),
    ] = None,
    solver: Annotated[Solver | None, typer.Option(help="Usually cbc.")] = None,
    time_limit: Annotated[
        float | None, flag("--time-limit", OPTION["time_limit"], "Seconds a solve.")
    ] = None,
) -> Scenario:
    from ..storage import load as load_scenario

    ward_beds, ceilings = parse_beds(beds), _ceilings(occupancy)
    scenario = load_scenario(path, also=load or (), unfinished=True)
    _warn_of_totals(scenario, weeks)
    scenario = scenario.with_changes(
        weeks=weeks,
        days=days,
        sessions_per_day=sessions_per_day,
        session_hours=session_hours,
        theatres=theatres,
        icu_beds=icu_beds,
        beds=ward_beds,
    )
    for name, percent in ceilings:
        scenario = with_ceiling(scenario, name, percent) if name else scenario.with_changes(occupancy=percent)
    scenario = _with_what_ifs(scenario, _what_ifs(emergencies, stay, move), what_if or [])
    if even_mix:
        scenario = edits.even_mix(scenario)
    if fix_mix:
        if errors := edits.mix_errors_in_words(scenario):
            typer.echo(f"Rescaled to 100%: {errors}.", err=True)
        scenario = edits.fix_mix(scenario)
    if even_sessions:
        scenario = edits.even_sessions(scenario)
    return scenario.with_options(first_ward=first_ward, solver=solver, time_limit=time_limit)


@contextmanager
def _blamed_on(option: str) -> Iterator[None]:
    try:
        yield
    except (InputError, Unreadable) as error:
        raise InputError(f"{option}: {error}") from None


def _with_what_ifs(
    scenario: Scenario, percents: list[tuple[str, str, float]], entries: list[str]
) -> Scenario:
    """All at once, as the rows of the What-ifs sheet are."""
    changes, names = [], []
    for option, name, percent in percents:
        with _blamed_on(option):
            if subject := of_patients(scenario, name):
                found = checked(scenario, subject)
                changes.append(Change(found, percent - found.today))
    with _blamed_on("--what-if" if entries or not percents else percents[-1][0]):
        for entry in entries:
            word, is_a_change, typed = (part.strip() for part in entry.rpartition("="))
            if not is_a_change or fold(entry) in (fold(row.option) for row in scenario.what_ifs):
                names.append(entry)
            else:
                found = find_what_if(scenario, word)
                changes.append(Change(found, number_from(typed, found.field, None)))
        if not (changes or names):
            return scenario
        flags = Option("", tuple(changes))
        notes = [*(f"What if: {tidy(name)}." for name in names), note_of(values_of([flags]))]
        taken = named_options(scenario, names) if names else []
        return with_note(with_taken(scenario, [*taken, flags]), " ".join(notes))


def _warn_of_totals(scenario: Scenario, weeks: float | None) -> None:
    """Nothing in a result, or in what is saved, shows that they were given for another period."""
    totals = (n for each in scenario.types for n in (each.sessions, each.target, each.minimum, each.maximum))
    has_totals = any(totals) or scenario.allocation or any(each.sub_type.target for each in scenario.profiles)
    if has_totals and weeks not in (None, scenario.weeks):
        was, now = (counted(each or 0, "week", 2) for each in (scenario.weeks, weeks))
        typer.echo(
            flagged(f"Targets and other totals were for {was}, and are kept unscaled as those of {now}."),
            err=True,
        )


def _ceilings(entries: list[str] | None) -> list[tuple[str, float]]:
    return [named_number(entry, HOSPITAL["occupancy"], "--occupancy") for entry in entries or ()]


def _what_ifs(
    emergencies: str | None, stay: list[str] | None, move: list[str] | None
) -> list[tuple[str, str, float]]:
    """Each one's flag, name and percentage."""
    found = []
    given = [
        ("--emergencies", EMERGENCIES, [] if emergencies is None else [emergencies]),
        ("--stay", STAY, stay),
        ("--move", MOVE, move),
    ]
    for option, kind, entries in given:
        field = FIELDS[kind]
        for entry in entries or ():
            name, _, typed = (part.strip() for part in entry.rpartition("="))
            try:
                percent = number_from(typed, field, None)
                if kind != MOVE:
                    percent = percent_of_today(percent, is_signed=typed.startswith("+"))
                if complaint := field.complaint(percent):
                    raise InputError(complaint)
                if name and kind == EMERGENCIES:
                    raise InputError("it changes all emergencies, so give the change alone: +10%.")
                if kind == MOVE and not (name and ("%" in typed or not 0 < percent <= 1)):
                    raise InputError('name both sub types and a percentage, as in "Hip to Day case=20%".')
            except (InputError, Unreadable) as error:
                raise typer.BadParameter(str(error), param_hint=option) from None
            found.append((option, f"{option[2:]}: {name}" if name else option[2:], percent))
    return found


_PATH, *_FLAGS = inspect.signature(changed_scenario).parameters.values()


# Given to a reader, these undo the flags that change the hospital itself.
AS_TODAY: dict[str, Any] = dict.fromkeys(
    (
        "days",
        "sessions_per_day",
        "session_hours",
        "theatres",
        "icu_beds",
        "beds",
        "occupancy",
        "emergencies",
        "stay",
        "move",
        "what_if",
    )
)


def takes_reader(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the what-if flags. Its first argument reads a scenario and changes it."""
    own = list(inspect.signature(command).parameters.values())[1:]

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        flags = {each.name: arguments.pop(each.name) for each in _FLAGS}
        # A wrong call is said once, before any work.
        parse_beds(flags["beds"])
        _ceilings(flags["occupancy"])
        _what_ifs(flags["emergencies"], flags["stay"], flags["move"])
        command(functools.partial(changed_scenario, **flags), **arguments)

    return signed(run, [*own, *_FLAGS])


def takes_scenario(command: Callable[..., None]) -> Callable[..., None]:
    """As `takes_reader`, for one SCENARIO: the first argument is that scenario, changed."""
    own = list(inspect.signature(command).parameters.values())[1:]

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        chosen = {each.name: arguments.pop(each.name) for each in own}
        command(changed_scenario(**arguments), **chosen)

    return signed(run, [_PATH, *own, *_FLAGS])


def signed(function: Callable[..., None], parameters: list[inspect.Parameter]) -> Callable[..., None]:
    """The function with these parameters, as Typer sees it."""
    signature = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in parameters])
    function.__signature__ = signature  # type: ignore[attr-defined]
    function.__annotations__ = {name: each.annotation for name, each in signature.parameters.items()}
    return function
