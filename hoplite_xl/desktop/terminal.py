"""The program's questions in a terminal, on macOS and Linux."""

import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from .screen import Cancelled, Outcome, Say


class TerminalScreen:
    def tell(self, text: str) -> None:
        print(text)

    def choose(self, text: str, choices: Sequence[str]) -> str:
        numbered = {str(number): each for number, each in enumerate(choices, 1)}
        print("\n".join([text, "", *(f"{number}  {each}" for number, each in numbered.items())]))
        while (typed := _answer("Type a number, or nothing to stop")) not in numbered:
            print(f"Type one of {', '.join(numbered)}.")
        return numbered[typed]

    def file_to_read(self, title: str) -> Path:
        return Path(_answer(title)).expanduser()

    def file_to_write(self, title: str, suggested: str) -> Path:
        return self.file_to_read(f"{title}, such as {suggested}")

    def working(self, work: Callable[[Say], Outcome]) -> Outcome:
        said = set()

        def say(line: str) -> None:
            if line not in said:
                said.add(line)
                print(line, file=sys.stderr)

        try:
            return work(say)
        except KeyboardInterrupt:
            raise Cancelled from None

    def open(self, path: Path) -> None:
        print(f"Wrote {path}")
        opener, quiet = "open" if sys.platform == "darwin" else "xdg-open", subprocess.DEVNULL
        subprocess.Popen([opener, path.absolute()], stdin=quiet, stdout=quiet, start_new_session=True)


def _answer(question: str) -> str:
    try:
        typed = input(f"{question}: ").strip()
    except (EOFError, KeyboardInterrupt):
        typed = ""
    if not typed:
        raise Cancelled
    return typed
