"""Bytes into rows of fields, however Excel or Notepad saved them."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, takewhile
from pathlib import Path

from ..scenario import InputError, Problem
from ..scenario.words import tidy
from .code_pages import CODE_PAGE_VARIABLE, assumed_code_page, code_page_name, code_page_note

MOST_TEXT_BYTES = 50 * 2**20
MOST_LINES = 2_000_000
MOST_LINE_LENGTH = 50_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FIRST_SEPARATOR = re.compile(r'\s*(?:"[^"]*"|[^,;\t|"])+([,;\t|])')
_ROW_START = re.compile(r'[\s"]*\[ ?\d')
_MOST_LINE_BREAKS, _MOST_BROKEN_LENGTH = 5, 2_000


def refusal(place: str, message: str) -> InputError:
    return InputError([Problem(place, message)])


def unreadable(path: Path, error: OSError) -> InputError:
    if isinstance(error, FileNotFoundError):
        return refusal(str(path), "there is no such file. Check the name and the folder.")
    cause = error.strerror or error
    return refusal(
        str(path), f"it cannot be read ({cause}). Close it elsewhere, and check your access to it."
    )


def encoding_of(data: bytes, code_page: str | None = None) -> str:
    """The encoding that a file's bytes, or its first bytes, are in."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    if start.count(0) > len(start) // 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return assumed_code_page(code_page)
    return "utf-8"


def not_text(name: str, code_page: str | None = None) -> InputError:
    assumed = code_page_name(assumed_code_page(code_page))
    remedy = "Save it again as CSV UTF-8, or name its code page with --code-page."
    return refusal(name, f"it is not text in UTF-8, UTF-16 or {assumed}. {remedy}")


def text_of(data: bytes, name: str, encoding: str, *, whole: bool = True) -> str:
    """A file's text with plain line ends. Unless `whole`, these are only its first bytes."""
    try:
        text = data.decode(encoding, "strict" if whole else "replace")
    except UnicodeDecodeError:
        raise not_text(name, None if encoding.startswith("utf") else encoding) from None
    if "\0" in text:
        raise not_text(name)
    if whole:  # a file that is read in parts counts its lines as Python does
        text = text.replace("\r\r\n", "\n")
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, notes: list[str] | None = None) -> str:
    """A file's text, with plain line ends. If a code page had to be assumed, `notes` is told which."""
    try:
        too_big = path.stat().st_size > MOST_TEXT_BYTES
        data = b"" if too_big else path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None
    if too_big:
        limit = f"the limit of {MOST_TEXT_BYTES // 2**20} MB for a text file"
        raise refusal(path.name, f"it is larger than {limit}. Check that it is the right file.")
    # The line end makes a last byte that UTF-8 would leave unfinished count against it.
    encoding = encoding_of(data + b"\n")
    if notes is not None and not encoding.startswith("utf"):
        notes.append(code_page_note(path.name, encoding, f"`hoplite --code-page` or {CODE_PAGE_VARIABLE}"))
    return text_of(data, path.name, encoding)


def separator_of(text: str) -> str:
    """The character that most often ends a line's first field. Later ones may be decimal commas."""
    votes: Counter[str] = Counter()
    for line in islice((line for line in io.StringIO(text[:200_000]) if line.strip()), 200):
        if found := _FIRST_SEPARATOR.match(line[:500]):
            votes[found[1]] += 10 if _ROW_START.match(line) else 1  # titles and comments hold any of them
    return max(",;\t|", key=lambda each: votes[each])


def rows_of(text: str, separator: str, name: str) -> Iterator[tuple[int, list[str]]]:
    """Each line that holds something, with its number, as tidy fields without the padding at its end."""
    if text.count("\n") > MOST_LINES:
        raise refusal(name, f"it has more lines than the limit of {MOST_LINES:,}. Remove some.")
    joined_up_to = 0
    for number, found in enumerate(re.finditer(r"[^\n]*\n|[^\n]+", text), 1):
        if found.start() < joined_up_to:
            continue
        line = found[0]
        if line.count('"') % 2 and (broken := _broken_line(text, found.start(), separator)):
            line, joined_up_to = broken.replace("\n", " "), found.start() + len(broken)
        line = line.rstrip(f"\n {separator}").replace("\xa0", " ")
        if len(line) > MOST_LINE_LENGTH:
            message = f"this line is longer than the limit of {MOST_LINE_LENGTH:,} characters. Shorten it."
            raise refusal(f"{name}, line {number}", message)
        fields = [tidy(each) for each in _split(line, separator)]
        while fields and not fields[-1]:
            fields.pop()
        if fields and fields[0].lower() != "sep=":
            yield number, fields


def _broken_line(text: str, start: int, separator: str) -> str | None:
    """The lines of a row with a line break inside its quotes, which is how Excel saves Alt+Enter.

    Only a few are looked at, and no numbered row, so that a stray quote cannot swallow what follows.
    """
    ahead = text[start : start + _MOST_BROKEN_LENGTH]
    if start + len(ahead) < len(text):
        ahead = ahead.rpartition("\n")[0]
    first, *others = ahead.split("\n")
    lines = [first, *takewhile(lambda line: not _ROW_START.match(line), others[:_MOST_LINE_BREAKS])]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        next(reader)
    except csv.Error:
        return None
    return "\n".join(lines[: reader.line_num])


def _split(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
