"""Where a scenario came from, so that a message can name the file and line, or the sheet and cell."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

# The path to one input, such as ("ward", 2, "beds") or ("sub_type", 0, 1, "wards", 0).
Key = tuple[str | int, ...]


class Locator(Protocol):
    def place(self, rest: Key) -> str:
        """The place of the input that the rest of a key names."""


@dataclass
class Origin:
    source: str = ""
    paths: list[Path] = field(default_factory=list)
    places: dict[Key, str | Locator] = field(default_factory=dict)
    # What the reader had to assume, such as a code page.
    notes: list[str] = field(default_factory=list)

    def place(self, key: Key) -> str | None:
        """The most exact place that is known for the key."""
        for length in range(len(key), 0, -1):
            found = self.places.get(key[:length])
            if found is not None:
                return found if isinstance(found, str) else found.place(key[length:])
        return None
