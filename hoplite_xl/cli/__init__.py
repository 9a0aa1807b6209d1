"""The command line. Commands import what they need only when they run, so that each starts quickly."""

import gc
import io
import sys


def main() -> None:
    # Imports make many objects and no garbage, and searching them takes a tenth of a short command.
    gc.set_threshold(100_000)
    arguments = sys.argv[1:]
    if sys.platform == "win32":
        from ..machine.shell import forgo_shell
        from .on_windows import with_broken_pipes, with_patterns_filled

        forgo_shell()
        arguments = with_patterns_filled(arguments)
        sys.stdout, sys.stderr = with_broken_pipes(sys.stdout), with_broken_pipes(sys.stderr)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # an old console cannot show every ward's name
            stream.reconfigure(errors="backslashreplace")
    from .app import make_app

    try:
        # On Windows, Typer would read "Plan [1].xlsm" as a pattern, and fill in ~, %NAME% and $NAME.
        make_app("".join(arguments[:1]))(arguments, prog_name="hoplite", windows_expand_args=False)
    finally:
        gc.freeze()  # or Python searches them all once more as it exits
