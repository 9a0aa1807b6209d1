"""The code page of text that is not Unicode. No file says which it is."""

import codecs
import locale
import os
import re
import sys

from ..scenario import InputError
from ..scenario.words import quoted

CODE_PAGE_VARIABLE = "HOPLITE_CODE_PAGE"
_WESTERN = "cp1252"
_SAMPLE = b"Ward 1,2.5;\t[3]\n"


def codec_for(name: str) -> str | None:
    """Python's name for a code page such as 1250, Windows-1250 or Shift_JIS."""
    try:
        codec = codecs.lookup(re.sub(r"^(windows[- ]?)?(?=\d+$)", "cp", name.strip().lower())).name
        return codec if _SAMPLE.decode(codec) == _SAMPLE.decode() else None
    except (LookupError, ValueError):
        return None


def code_page_complaint(name: str) -> str | None:
    remedy = "Give its number, such as 1250, 1251 or 932. UTF-8 and UTF-16 need none."
    return None if codec_for(name) else f"there is no code page {quoted(name)}. {remedy}"


def assumed_code_page(stated: str | None = None) -> str:
    """The one that is stated, or else on Windows the computer's own, in which its Excel saves a CSV."""
    if stated := stated or os.environ.get(CODE_PAGE_VARIABLE):
        if complaint := code_page_complaint(stated):
            raise InputError(f"{CODE_PAGE_VARIABLE}: {complaint}")
        return codec_for(stated) or _WESTERN
    own = codec_for(locale.getencoding()) if sys.platform == "win32" else None
    return _WESTERN if own in (None, "utf-8", "ascii") else str(own)


def code_page_name(codec: str) -> str:
    return re.sub(r"^cp(?=125\d$)", "Windows-", codec).replace("cp", "code page ")


def code_page_note(file: str, codec: str, option: str) -> str:
    remedy = f"If names look garbled, save it as CSV UTF-8, or name its code page with {option}."
    return f"{file} is not UTF-8, so it was read as {code_page_name(codec)}. {remedy}"
