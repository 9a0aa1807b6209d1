"""The options that cannot be taken together."""

from collections.abc import Sequence

from ...changes.packages import Option, with_options
from ...scenario import InputError, Scenario


class Clashes:
    """`smallest` has the smallest packages found that cannot be applied, each with the reason."""

    def __init__(self, scenario: Scenario, options: Sequence[Option]) -> None:
        self._scenario, self._options = scenario, options
        self.smallest: dict[tuple[int, ...], str] = {}

    def rule_out(self, taken: tuple[int, ...]) -> bool:
        return any(set(each) <= set(taken) for each in self.smallest)

    def note(self, taken: tuple[int, ...], error: InputError) -> None:
        if self.rule_out(taken):
            return
        for at in taken:
            try:
                with_options(self._scenario, (self._options[n] for n in taken if n != at))
            except InputError as still:
                taken, error = tuple(n for n in taken if n != at), still
        self.smallest[taken] = error.problems[0].message
