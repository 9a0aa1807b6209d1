"""Writes outputs whole or not at all, never over an input, and over another file only when forced."""

import errno
import os
import re
import secrets
import shutil
import sys
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from .scenario import OutputError

_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_MOST_STEM_BYTES = 120


def safe_stem(name: str) -> str:
    """A user's name as a file name that is valid everywhere and stays in its folder."""
    stem = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name).encode()[:_MOST_STEM_BYTES].decode(errors="ignore")
    encoding = sys.getfilesystemencoding()  # which may be ASCII
    stem = stem.encode(encoding, "replace").decode(encoding).replace("?", "_")
    stem = stem.lstrip(" .~$").rstrip(" .") or "scenario"
    return f"_{stem}" if _RESERVED_ON_WINDOWS.fullmatch(stem) else stem


def check_targets(targets: Iterable[Path], *, force: bool, inputs: Collection[Path] = ()) -> None:
    """Raise OutputError if a target may not be written. Call it early to save a long wait."""
    for path in targets:
        try:
            _check_target(path, force, inputs)
        except OSError as error:
            raise _failure(path, error) from None


def lock_of(path: Path) -> str | None:
    """The name of the hidden file by which Excel or LibreOffice marks a file as open."""
    locks = (f"~${path.name}", f".~lock.{path.name}#")
    return next((each for each in locks if os.path.lexists(path.parent / each)), None)


def _check_target(path: Path, force: bool, inputs: Collection[Path]) -> None:
    if not path.exists():
        return
    if any(each.exists() and path.samefile(each) for each in inputs):
        raise OutputError(f"{path} is an input, and HOPLITE never writes over one. Choose another name.")
    if not path.is_file():
        raise OutputError(f"{path} is a folder or a device, not a file. Give the name of a file.")
    if not force:
        raise OutputError(f"{path} already exists. Choose another name, or add --force to replace it.")
    if lock := lock_of(path):
        raise OutputError(
            f"{path} is open in Excel or another program. Close it and try again. If it is closed, "
            f"delete the hidden file {lock} beside it."
        )
    if not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
        raise OutputError(f"{path} is read-only. Choose another name.")


def write_files(contents: Mapping[Path, bytes], *, force: bool, inputs: Collection[Path] = ()) -> None:
    """Write all of the files, or leave everything as it was."""
    check_targets(contents, force=force, inputs=inputs)
    new_folders: list[Path] = []
    drafts = {path: _beside(path) for path in contents}
    # One file is replaced in a single step; several need their old selves kept until all are in place.
    backups = {path: _beside(path) for path in contents if len(contents) > 1 and path.exists()}
    placed: list[Path] = []
    path = Path()
    try:
        for path, data in contents.items():
            new_folders += [folder for folder in reversed(path.parents) if not folder.exists()]
            path.parent.mkdir(parents=True, exist_ok=True)
            with drafts[path].open("xb") as file:
                with suppress(OSError):  # a private file stays private when it is replaced
                    shutil.copymode(path, drafts[path])
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        for path in contents:
            if path in backups:
                path.replace(backups[path])
            drafts[path].replace(path)
            placed.append(path)
    except BaseException as error:
        _remove([*drafts.values(), *(placed if len(contents) > 1 else ())])
        for original, backup in backups.items():
            with suppress(OSError):
                backup.replace(original)
        for folder in reversed(new_folders):
            with suppress(OSError):
                folder.rmdir()
        if isinstance(error, OSError):
            raise _failure(path, error) from None
        raise
    _remove(backups.values())


def _beside(path: Path) -> Path:
    return path.with_name(f".hoplite-{secrets.token_hex(6)}.tmp")


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def _failure(path: Path, error: OSError) -> OutputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        cause = "the disk is full. Free some space, or choose another drive"
    elif error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        cause = "it is open in Excel, or its folder is read-only. Close it, or choose another folder"
    elif error.errno in (errno.ENOTDIR, errno.EEXIST):
        cause = "part of its path is a file, not a folder. Choose another folder"
    else:
        cause = f"{error.strerror or error}. Choose another name or folder"
    return OutputError(f"{path} could not be written: {cause}. Nothing was changed.")
