"""What an entry of the catalogue says. One entry gives a question its button, sheet, charts and command."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple

from ..analyses.result import Result
from ..scenario import InputError, Scenario
from ..scenario.fields import Field
from ..scenario.options import OPTION
from ..scenario.words import did_you_mean, fold_heading, quoted

Analysis = Callable[..., Result]

# The ribbon's groups, from left to right.
INPUTS, HOW_MANY, DOES_IT_FIT, WHAT_TO_CHANGE = "Inputs", "How Many", "Does It Fit", "What to Change"
GROUPS = [INPUTS, HOW_MANY, DOES_IT_FIT, WHAT_TO_CHANGE]


class Plot(NamedTuple):
    """A chart of one table: the keys of its category and value columns. No values means all of the rest.

    Of "a|b", the first that the table shows is drawn.
    """

    title: str
    table: str
    category: str
    values: tuple[str, ...] = ()
    is_line: bool = False


class Button(NamedTuple):
    """`image` is one of Office's own. The label is the sheet's name unless another is given."""

    image: str
    tip: str
    large: bool = False
    label: str = ""
    menu: "Menu | None" = None


class Menu(NamedTuple):
    image: str
    label: str
    tip: str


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

    The sheet is asked with `choices`, and also shows the long tables named in `details`.
    """

    key: str
    sheet: str
    group: str
    analysis: str | Analysis | None
    button: Button | None = None
    command: Command | None = None
    plots: tuple[Plot, ...] = ()
    details: tuple[str, ...] = ()
    choices: Mapping[str, Any] = field(default_factory=dict)
    # Its headline is on Start, and its sheet comes first.
    leads: bool = False
    # Whether a workbook gets it without its being named.
    is_usual: Callable[[Scenario], bool] = lambda _: True

    @property
    def ask(self) -> Analysis | None:
        if not isinstance(self.analysis, str):
            return self.analysis
        return lambda scenario, **choices: analysis_in(str(self.analysis))(scenario, **choices)

    @property
    def label(self) -> str:
        """Its button's."""
        return (self.button and self.button.label) or self.sheet


QUESTIONS: dict[str, Question] = {}


def register(*questions: Question) -> None:
    """Those that lead come first, and the rest group by group."""
    known = [*QUESTIONS.values(), *questions]
    QUESTIONS.clear()
    for each in sorted(known, key=lambda each: (not each.leads, not each.analysis, GROUPS.index(each.group))):
        QUESTIONS[each.key] = each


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
