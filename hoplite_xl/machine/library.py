"""xlwings' DLL, which formulas need. Saved workbooks call `require`, so it keeps its name and argument."""

from .computer import Computer, this_computer

# The exit status that the workbook's macros know.
_UNUSABLE = 3


def library_problem(computer: Computer, bits: int) -> str | None:
    """Why an Excel of so many bits could not load it, or None."""
    name = f"xlwings{bits}-{computer.xlwings_version}.dll"
    folders = computer.interpreter.parents[:2]  # the two that the add-in tries
    path = next((folder / name for folder in folders if (folder / name).is_file()), None)
    if path is None:
        return f"cannot find {name} in {folders[0]} or the folder above"
    try:
        computer.load_library(path, bits)
    except OSError as error:
        return f"{path} is blocked or damaged ({error.strerror or error})"
    return None


def require(bits: int) -> None:
    """Exit where the add-in would stop at an error that no macro can catch."""
    computer = this_computer()
    if computer:
        # An add-in asks for the DLL of its own version. One in another folder cannot be seen from here.
        is_other_version = any(each.target.is_file() and not each.is_current for each in computer.copies)
        if is_other_version or library_problem(computer, bits):
            raise SystemExit(_UNUSABLE)
