"""What an entry of the catalogue says. One entry gives a question its button, sheet, charts and command."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Literal, NamedTuple

from ..analyses.result import Result, Table
from ..scenario import InputError, Scenario
from ..scenario.fields import Field
from ..scenario.options import OPTION
from ..scenario.words import did_you_mean, fold_heading, quoted
from .steps import MENUS, STEPS, Menu

Analysis = Callable[..., Result]

OVERVIEW = "overview"
# The slow answers that it shows once they have been run, with the argument that takes each.
KEPT_FOR_OVERVIEW = {"bookable": "bookable", "simulate": "simulation", "cheapest-package": "package"}


class Plot(NamedTuple):
    """A chart of one table, by the keys of its columns. No `values` means all of the other numbers.

    `table` is a table's key, or a function from the result to a table that only the chart needs.
    Of "a|b", the first that the table shows is drawn. `limit` is drawn as a frame around bars, and otherwise
    as a dashed line; `cases`, such as a low and a high one, as dotted lines.

    Bars lie on their side, for names. They leave out rows of zeros and, of too many rows, keep those that are
    nearest their limit, or without `by_limit` the longest. Columns and lines keep every row, in order.
    """

    title: str
    table: str | Callable[[Any], Table | None]
    category: str
    values: tuple[str, ...] = ()
    kind: Literal["bar", "column", "line"] = "bar"
    limit: str = ""
    cases: tuple[str, ...] = ()
    by_limit: bool = True


class Heat(NamedTuple):
    """A table whose "percent" columns are shaded and marked from three rising levels.

    The last level is for what needs action. A function takes the levels from the result.
    """

    table: str
    levels: Sequence[float] | Callable[[Any], Sequence[float]]


class Button(NamedTuple):
    """`image` is one of Office's own. The label is the sheet's name unless another is given."""

    image: str
    tip: str
    label: str = ""

    @property
    def summary(self) -> str:
        """The tip as far as its first full stop, for a list of questions."""
        return "".join(self.tip.partition(". ")[:2]).strip()


class Flag(NamedTuple):
    """It sets the option that is its field. Any other field's key names an argument of the analysis."""

    name: str
    field: Field
    help: str = ""
    metavar: str | None = None
    default: str | None = None
    repeated: bool = False


def option_flag(name: str, key: str, help: str = "", metavar: str | None = None) -> Flag:
    return Flag(name, OPTION[key], help, metavar)


class WrongFlags(ValueError):
    """Flags that do not go together. Its arguments are the flag and the reason."""


class Command(NamedTuple):
    """`run` takes the scenario and the given flags by key, where those need more than passing on."""

    name: str
    help: str
    flags: tuple[Flag, ...] = ()
    run: Callable[[Scenario, dict[str, Any]], Result] | None = None


@dataclass(frozen=True)
class Question:
    """`analysis` is a function, or its module in `analyses`; None where a scenario alone is not enough.

    The sheet is asked with `choices`. It shows the `tables` by their keys, each with those of the named
    columns that it has, or else with all; if none is named, it shows every table. The first stands beside the
    first chart, and one whose length depends on the answer comes last, so that it moves no other. The long
    tables named in `details` are left off the terminal.
    """

    key: str
    sheet: str
    menu: Menu | None
    analysis: str | Analysis | None
    button: Button | None = None
    command: Command | None = None
    plots: tuple[Plot, ...] = ()
    details: tuple[str, ...] = ()
    choices: Mapping[str, Any] = field(default_factory=dict)
    heat: tuple[Heat, ...] = ()
    tables: Mapping[str, str] = field(default_factory=dict)
    # Whether a workbook gets it without its being named.
    is_usual: Callable[[Scenario], bool] = lambda _: True

    @property
    def ask(self) -> Analysis | None:
        if not isinstance(self.analysis, str):
            return self.analysis

        def ask(scenario: Scenario, **choices: Any) -> Result:
            """Without choices it is kept, for the answers that draw on it."""
            analysis = analysis_in(str(self.analysis))
            return analysis(scenario, **choices) if choices else scenario.once(analysis)

        return ask

    def shown_tables(self, result: Result, *, with_details: bool) -> list[Table]:
        found = result.report.tables
        named = {key: self.tables.get(key, "") for key in self.tables or found if key in found}
        return [
            found[key].shown().only(columns.split()) if columns else found[key].shown()
            for key, columns in named.items()
            if not found[key].detail or (with_details and key in self.details)
        ]

    @property
    def label(self) -> str:
        """Its button's."""
        return (self.button and self.button.label) or self.sheet


QUESTIONS: dict[str, Question] = {}


def register(*questions: Question) -> None:
    """Those in plain view come first, and the rest menu by menu."""
    known = [*QUESTIONS.values(), *questions]
    order: list[str | Menu] = [*(key for step in STEPS for key in step.in_view), *MENUS]
    QUESTIONS.clear()
    for each in sorted(known, key=lambda each: order.index(each.menu or each.key)):
        QUESTIONS[each.key] = each


def questions_in(menu: Menu) -> list[Question]:
    return [each for each in QUESTIONS.values() if each.menu == menu]


def analysis_in(module: str) -> Analysis:
    """An analysis has the name of its module. It is loaded late, as every button starts a new Python."""
    found: Analysis = getattr(import_module(f"..analyses.{module}", __package__), module.rpartition(".")[2])
    return found


def find_question(name: str) -> Question:
    """By its key or its sheet's name. Only those that need nothing but a scenario."""
    askable = [question for question in QUESTIONS.values() if question.analysis]
    wanted = {"capacity": "capacity1"}.get(fold_heading(name), fold_heading(name))
    for question in askable:
        if wanted in (fold_heading(question.key), fold_heading(question.sheet)):
            return question
    names = [question.sheet for question in askable]
    raise InputError(
        f"there is no result {quoted(name)}. {did_you_mean(name, names, 'Use: ' + ', '.join(names) + '.')}"
    )
