"""Bytes to text, for files as people's programs save them."""

import codecs
import re
import unicodedata

from netbandit.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)")
# What text in another code page looks like under Windows-1252: a run of accented letters, a
# symbol within a word, or an accented capital after a small letter.
_SYMBOL = "\u201a\u0192\u2020\u2021\u02c6\u2030\xa2\xa4-\xa9\xac\xaf\xb1\xb3\xb6\xb8\xb9\xbc-\xbe"
_GARBLED = re.compile(
    rf"[\xc0-\xff]{{3}}|(?<![\w])[\xc0-\xff]{{2}}(?![\w])|[a-z][{_SYMBOL}\u0160\u017d\u0178\u0152]"
    rf"|[{_SYMBOL}][a-z]|[A-Za-z][\u201e\u201d\u2022\u2026\xa1\xa3\xa5\xbf][a-z]"
)


def decode(content: bytes, name: object) -> str:
    return to_utf8(content, name)[0].decode()


def to_utf8(content: bytes, name: object, encoding: str | None = None) -> tuple[bytes, str]:
    """Composed UTF-8 with plain spaces and newlines, and the encoding that it was read in."""
    if encoding:
        try:
            b"a".decode(encoding, errors="ignore")
        except LookupError:
            raise InputError(f"--encoding: {encoding!r} is not known; try cp1251 or gbk") from None
    used = "utf-8"
    if not content.isascii() or b"\0" in content or content.endswith(b"\x1a"):
        text, used = _decoded(content, name, encoding)
        content = (
            unicodedata.normalize("NFC", text).replace("\ufeff", "").replace("\xa0", " ").encode()
        )
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content, used


def _decoded(content: bytes, name: object, given: str | None) -> tuple[str, str]:
    for encoding in _candidates(content, given):
        try:
            text = content.decode(encoding).rstrip("\0\x1a")
        except (UnicodeError, LookupError) as error:
            # Letters that are valid UTF-8 would turn into other ones under Windows-1252.
            if encoding == "utf-8" and not given and _is_mostly_utf8(content):
                line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
                raise InputError(
                    f"{name}, line {line}: is not UTF-8 like the rest of the file; save it again"
                ) from None
            continue
        if encoding == "cp1252" and not given and (odd := _GARBLED.search(text)):
            line = text.count("\n", 0, odd.start()) + 1
            shown = text[max(0, odd.start() - 6) : odd.end() + 6].strip().replace("\n", " ")
            raise InputError(
                f"{name}, line {line}: is not UTF-8, and as Windows-1252 it reads {shown!r}, so it "
                "may be in another code page; name that, as in --encoding cp1251 or cp1252"
            )
        if "\0" not in text:
            return text, encoding
    tried = given or "UTF-8, UTF-16 or Windows-1252"
    raise InputError(f"{name}: is not text in {tried}; name its --encoding, or save it as UTF-8")


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode("utf-8", errors="replace")
    return len(text) - len(text.encode("ascii", errors="ignore")) >= 2 * text.count("\ufffd")


def _candidates(content: bytes, given: str | None) -> list[str]:
    """What a file shows of itself wins over `given`, which may be meant for the other file."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return [encoding]
    head = content[:400].rstrip(b"\0")
    if given and re.match("utf.?(16|32)", given.lower()) and 0 in head:
        return [given]
    if head.count(0) * 4 > len(head):  # UTF-16 without a mark
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    declared = _DECLARED.match(head)
    if declared and not given and not declared[1].lower().startswith(b"utf"):
        given = declared[1].decode()
    return ["utf-8", given or "cp1252"]
