"""The doctor and the set-up, for a PC without a terminal."""

from .. import progress
from ..machine.compiler import COMPILING, compile_ahead
from ..machine.computer import Computer, this_computer
from ..machine.doctor import ROUTE, Finding, all_findings
from ..machine.policies import blocks
from ..machine.setup import set_up
from ..scenario import HopliteError
from .new_workbook import new_workbook
from .screen import Say, Screen


def check(screen: Screen) -> None:
    screen.tell(_in_words(_findings(screen, this_computer())))


def set_up_buttons(screen: Screen) -> None:
    computer = this_computer()
    if computer is None:
        raise HopliteError("Excel does not run on this system, so there are no buttons to set up.")
    if against := [each for each in blocks(computer) if each.stops == "buttons"]:
        reasons = [f"{each.subject}: {each.text}. {each.remedy}" for each in against]
        screen.choose("\n\n".join(["The buttons are blocked on this PC.", *reasons]), ["Set up all the same"])
    screen.choose(
        "This gives Excel the xlwings add-in, and tells it where HOPLITE is. If you move HOPLITE's folder, "
        "set up again.\n\nQuit Excel first.",
        ["Set up"],
    )

    def may_replace(reason: str) -> bool:
        return bool(screen.choose(f"{reason}\n\nOther workbooks may rely on it.", ["Switch, with a backup"]))

    screen.working(_compile)
    changes = set_up(computer, may_replace) or ["Nothing needed changing."]
    findings = _findings(screen, computer)
    said = "\n\n".join([*changes, _in_words(findings)])
    if any(each.level == "problem" for each in findings):
        raise HopliteError(said)
    screen.choose(said, ["Make a workbook with buttons"])
    new_workbook(screen, "paper", ".xlsm")


def _compile(say: Say) -> None:
    """If Numba cannot load, the findings that follow say so."""
    say(COMPILING)
    with progress.shown_by(lambda done: say(f"{COMPILING}: {done:.0%}")):
        compile_ahead()


def _findings(screen: Screen, computer: Computer | None) -> list[Finding]:
    def find(say: Say) -> list[Finding]:
        say("Checking this computer")
        return all_findings(computer)

    return screen.working(find)


def _in_words(findings: list[Finding]) -> str:
    route = [f"On this PC, {each.text}." for each in findings if each.subject == ROUTE]
    faults = [f"{f.level.upper()}  {f.subject}: {f.text}\n{f.remedy}" for f in findings if f.level != "ok"]
    sound = [each.subject for each in findings if each.level == "ok" and each.subject != ROUTE]
    return "\n\n".join([*route, *faults, f"In order: {', '.join(sound) or 'nothing'}."])
