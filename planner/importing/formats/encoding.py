"""Which characters a text file's bytes stand for."""

import codecs
import re
from collections.abc import Iterator
from typing import BinaryIO

from planner.errors import Refusal
from planner.importing.formats.unpacking import first_bytes
from planner.importing.limits import MB

WESTERN = "windows-1252"

# The mark of UTF-32 starts as that of UTF-16 does, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5\xce-\xd1][\x80-\xbf]|[\xe2-\xe9][\x80-\xbf]{2}")
# What other code pages look like in the Western one: runs of accents, or a symbol inside a word.
_GARBLED = re.compile(
    rb"[\xa1-\xff]{4}|[\xa1-\xa9\xb1-\xbf]{2}"
    rb"|[A-Za-z][\x82-\x89\x8b\x94\x98\x9b\xa1-\xa8\xaa\xac\xaf\xb1\xb3\xb6\xb8\xb9\xbf][A-Za-z]"
    rb"|[\x82\x83\x86-\x89][\x80-\xff]"
)
_UNDEFINED = re.compile(rb"[\x81\x8d\x8f\x90\x9d]")


def encoding_of(file: BinaryIO, name: str, given: str | None) -> str:
    """An encoding in which the whole file can be read."""
    start = first_bytes(file, 4096)
    marked = next((encoding for mark, encoding in _MARKS.items() if start.startswith(mark)), None)
    known = marked or (_valid(given) if given else _unmarked_utf16(start))
    line = _first_unreadable_line(file, known or "utf-8")
    if line is None:
        return known or "utf-8"
    if not known and _looks_western(file):
        return WESTERN
    raise Refusal(
        f"{name} line {line} is not {(known or 'utf-8').upper()} text. Nothing was imported.\n"
        "Save the file as UTF-8, or name its encoding, such as --encoding cp1252, cp1251 or cp932."
    )


def _valid(encoding: str) -> str:
    try:
        "".encode(encoding)
    except (LookupError, ValueError):
        raise Refusal(
            f'--encoding "{encoding}" is not known.\nGive a name such as utf-8, cp1252 or cp932.'
        ) from None
    return encoding


def _unmarked_utf16(start: bytes) -> str | None:
    """In UTF-16, every other byte of a digit or a separator is zero."""
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _first_unreadable_line(file: BinaryIO, encoding: str) -> int | None:
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    try:
        for part in _parts(file):
            line += decoder.decode(part).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n")
    except UnicodeError:
        return line
    return None


def _looks_western(file: BinaryIO) -> bool:
    foreign = (_UNDEFINED, _UTF8_LETTER, _GARBLED)
    accented = (part for part in _parts(file) if not part.isascii())
    return not any(sign.search(part) for part in accented for sign in foreign)


def _parts(file: BinaryIO) -> Iterator[bytes]:
    file.seek(0)
    return iter(lambda: file.read(MB), b"")
