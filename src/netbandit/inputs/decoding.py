"""Turn a file's bytes into text."""

import codecs
import re
import unicodedata

from charset_normalizer import CharsetMatch, from_bytes

from netbandit.errors import InputError

_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]")


def decode(content: bytes, name: object, encoding: str | None = None) -> tuple[str, str]:
    """Return the text, with plain spaces and newlines, and the name of its encoding.

    Unicode is taken even if an `encoding` is named, since that may be meant for the other file.
    """
    try:
        allowed = ["utf_8", "utf_16", "utf_32", codecs.lookup(encoding or "cp1252").name]
    except LookupError:
        raise InputError(f"--encoding: {encoding!r} is not known; try cp1251 or gbk") from None
    if content[:400].count(0) * 4 > len(content[:400]):  # without a mark at its start, too
        allowed = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
    readings = from_bytes(content, cp_isolation=allowed, threshold=float("inf"))
    best = min(
        readings, key=lambda reading: (reading.encoding != "utf_8", reading.chaos), default=None
    )
    text = str(best).rstrip("\0\x1a")
    if best is None or "\0" in text or (not encoding and _is_partly_utf8(best)):
        raise InputError(
            f"{name}: is not wholly in {encoding or 'UTF-8, UTF-16 or Windows-1252'}; name its "
            "code page, as in --encoding cp1251, or save it as UTF-8"
        )
    text = unicodedata.normalize("NFC", text).replace("\ufeff", "").replace("\xa0", " ")
    return re.sub(r"\r\r?\n|\r", "\n", text), best.encoding


def _is_partly_utf8(reading: CharsetMatch) -> bool:
    """Tell whether a file in Windows-1252 was joined with one in UTF-8."""
    return reading.encoding == "cp1252" and _UTF8_LETTER.search(reading.raw) is not None
