"""What a folder's programs need that a clean Windows 10 lacks. Wine has more, so running them cannot tell."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import PurePosixPath

import pefile

# In System32 from the start. The C library is, but not Visual C++'s own vcruntime, msvcp, vcomp or mfc.
_WINDOWS_OWN = """
    aclui activeds advapi32 bcrypt bcryptprimitives cabinet comctl32 comdlg32 credui crypt32 dsound gdi32
    iphlpapi kernel32 ktmw32 loadperf lz32 mpr msi msimg32 msvcrt mswsock netapi32 ntdll ntdsapi odbc32 ole32
    oleacc oleaut32 pdh propsys query rasapi32 rpcrt4 secur32 sfc shell32 shlwapi urlmon user32 userenv
    uxtheme version winhttp wininet winmm ws2_32 wtsapi32
"""
_IN_WINDOWS = re.compile(rf"api-ms-win-.*|winspool\.drv|({'|'.join(_WINDOWS_OWN.split())})\.dll")
_PYTHON = PurePosixPath("python")
_PACKAGES = _PYTHON / "lib" / "site-packages"
_TABLES = [pefile.DIRECTORY_ENTRY[f"IMAGE_DIRECTORY_ENTRY_{each}"] for each in ("IMPORT", "EXPORT")]


def _searched_for(program: PurePosixPath) -> list[PurePosixPath]:
    """Its own folder. For a library also Python's, and that which its package adds as it is imported."""
    if program.suffix == ".exe":
        return [program.parent]
    added = []
    if program.is_relative_to(_PACKAGES):
        package = program.relative_to(_PACKAGES).parts[0].removesuffix(".libs")
        added = [_PACKAGES / f"{package}.libs", _PACKAGES / "pywin32_system32"]
    return [program.parent, _PYTHON, *added]


def missing_from(names: Iterable[str], read: Callable[[str], bytes]) -> Iterator[tuple[str, str]]:
    """Each program, with a library that the loader would not find, or a function that its copy lacks."""
    programs = {
        PurePosixPath(name.lower()): name for name in names if re.search(r"(?i)\.(pyd|dll|exe)$", name)
    }

    @cache
    def tables(program: PurePosixPath) -> tuple[int, dict[str, set[bytes]], set[bytes]]:
        file = pefile.PE(data=read(programs[program]), fast_load=True, max_symbol_exports=10**6)
        file.parse_data_directories(_TABLES)
        imports = {
            each.dll.decode().lower(): {
                function.name for function in each.imports if not function.import_by_ordinal
            }
            for each in getattr(file, "DIRECTORY_ENTRY_IMPORT", ())
        }
        exports = file.DIRECTORY_ENTRY_EXPORT.symbols if hasattr(file, "DIRECTORY_ENTRY_EXPORT") else ()
        return file.FILE_HEADER.Machine, imports, {each.name for each in exports}

    for program, name in programs.items():
        machine, imports, _ = tables(program)
        for library, functions in imports.items():
            copies = (folder / library for folder in _searched_for(program))
            found = next((each for each in copies if each in programs and tables(each)[0] == machine), None)
            if found:
                yield from ((name, f"{library}: {each.decode()}") for each in functions - tables(found)[2])
            elif not _IN_WINDOWS.fullmatch(library):
                yield name, library
