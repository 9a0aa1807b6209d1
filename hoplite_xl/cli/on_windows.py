"""What the command line must do for itself on Windows, where other systems and their shells do it."""

import errno
import glob
import io
from typing import Any, TextIO


class _Pipe(io.FileIO):
    """Windows calls a pipe that its reader has closed an "invalid argument"."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno == errno.EINVAL:
                raise BrokenPipeError(errno.EPIPE, "Broken pipe") from None
            raise


def with_broken_pipes(stream: TextIO) -> TextIO:
    """The stream, raising BrokenPipeError, at which Typer and Rich end quietly."""
    if not isinstance(stream, io.TextIOWrapper) or stream.isatty():
        return stream
    pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(pipe, stream.encoding, stream.errors, line_buffering=True)


def with_patterns_filled(arguments: list[str]) -> list[str]:
    """`compare plans\\*.xlsx` names each match. Only * and ? count, as no file's name can hold them."""
    if arguments[:1] != ["compare"]:
        return arguments
    filled = []
    for before, each in zip(["", *arguments], arguments, strict=False):
        is_pattern = ("*" in each or "?" in each) and before not in ("-o", "--output")
        matches = glob.glob(each.replace("[", "[[]"), recursive=True) if is_pattern else []  # noqa: PTH207
        filled += sorted(matches, key=str.casefold) or [each]
    return filled
