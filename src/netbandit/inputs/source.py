"""A Source is a user's file: its bytes, their container, and the messages that name it."""

import re
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from netbandit.basics.limits import LIMITS, require_at_most
from netbandit.errors import InputError, InputWarning
from netbandit.inputs.decoding import decode

_CONTAINERS = {
    "Excel": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "Stata": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01[\x00\x01]",
}
_NOT_READ = {
    "a gzip archive or an R data file": rb"\x1f\x8b",
    "an R data file": rb"RD[XA][23]\n|X\n\x00\x00\x00[\x02\x03]",
    "a compressed archive": rb"BZh[1-9]1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
    "an SPSS file": rb"\$FL[23]@",
    "a SAS file": rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}",
    "a Parquet file": rb"PAR1\x15",
    "an Arrow or Feather file": rb"ARROW1\x00|FEA1\x00",
    "a NumPy file": rb"\x93NUMPY",
    "a Python pickle": rb"\x80[\x02-\x05]",
    "a MATLAB file": rb"MATLAB [57]\.",
    "an HDF5 file": rb"\x89HDF",
    "an SQLite database": rb"SQLite format 3",
    "a PDF": rb"%PDF-",
    "a picture": rb"\x89PNG|\xff\xd8\xff",
}
_XML_ENCODING = re.compile(rb"(?i)\s*<\?xml[^>]*encoding=[\"'](?!utf)([\w-]+)")

_CODE_PAGE_HINT = (
    "The file was read as Windows-1252; if that looks wrong, name its code page, as in "
    "--encoding cp1251"
)


class Source:
    def __init__(
        self,
        path: str | Path,
        encoding: str | None = None,
        people: Iterable[str] = (),
        tie_values: Any = None,
        relation: object = None,
    ) -> None:
        """Read and decode the file. `people` are labels that are known not to mean nobody."""
        self.path = path
        self.people = set(people)
        self.encoding = "utf_8"
        self._code_page_is_assumed = False
        self._unread_cells = ""  # says which, since they may be the cause of an error
        # A reader takes these by setting them to None, so that one left over can be refused.
        self.tie_values = as_numbers(tie_values, "--tie-values")
        self.relation = None if relation is None else str(relation).strip()
        try:
            require_at_most("bytes", Path(path).stat().st_size, path)
            self.content = _read(Path(path))
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
        for name, signature in _NOT_READ.items():
            if re.match(signature, self.content):
                raise self.not_read(name)
        kinds = (name for name, mark in _CONTAINERS.items() if re.match(mark, self.content))
        self.container = next(kinds, None)  # None for text, whose content becomes plain UTF-8
        is_plain = self.content.isascii() and not any(map(self.content.__contains__, b"\0\r\x1a"))
        if self.container is None and (encoding or not is_plain):
            declared = _XML_ENCODING.match(self.content)
            encoding = encoding or (declared[1].decode() if declared else None)
            text, self.encoding = decode(self.content, path, encoding)
            self.content = text.encode()
            # Nearly any bytes are valid Windows-1252, those of other code pages too.
            self._code_page_is_assumed = self.encoding == "cp1252" and not encoding

    @property
    def format_phrase(self) -> str:
        """Return a phrase that names the file's format, or an empty string for UTF-8 text."""
        names = {"utf_8": "", "cp1252": "Windows-1252"}
        kind = self.container or names.get(self.encoding, self.encoding.upper().replace("_", "-"))
        return f" in {kind}" if kind else ""

    def quotes(self, text: str) -> bool:
        """Tell whether this text stands in quotation marks in the file, as R writes all text."""
        return self.container is None and f'"{text}"'.encode() in self.content

    def error(self, cause: str, line: int = 0) -> InputError:
        """Return an error that names the file and the line, with any hint that may explain it."""
        if self._code_page_is_assumed and any(
            char.isalpha() and not char.isascii() for char in cause
        ):
            cause += f". {_CODE_PAGE_HINT}"
        if self._unread_cells:
            cause += f". Note that {self._unread_cells}"
        return InputError(self._with_location(cause, line))

    def warn_of_unread_cells(self, cause: str, line: int) -> None:
        """Warn of cells that could not be read, and repeat that in any later error."""
        self._unread_cells = cause
        self.warn(cause, line)

    def warn_of_code_page(self, labels: Iterable[str]) -> None:
        """Show a label that would be wrong if the file were not in Windows-1252 after all."""
        if not self._code_page_is_assumed:
            return
        if doubtful := next((label for label in labels if not label.isascii()), None):
            self.warn(f"has the label {doubtful!r}. {_CODE_PAGE_HINT}")

    def warn(self, cause: str, line: int = 0) -> None:
        warnings.warn(self._with_location(cause, line), InputWarning, stacklevel=2)

    def not_read(self, kind: str) -> InputError:
        """Return the error for a kind of file that we do not read."""
        return self.error(f"is {kind}, which netbandit does not read; save it as CSV")

    def _with_location(self, cause: str, line: int) -> str:
        return f"{self.path}{f', line {line}' if line else ''}: {cause}"


def quoted(names: Iterable[object], most: int = 6) -> str:
    """List the first few names in quotation marks, and say how many more there are."""
    texts = [repr(str(name)[:40]) for name in names]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def as_names(columns: str | Sequence[object] | None) -> list[str]:
    """Return a list of names, from a list or from a flag's text with commas."""
    names = columns.split(",") if isinstance(columns, str) else columns or []
    return [str(name).strip() for name in names]


def as_numbers(values: Any, flag: str) -> list[float] | None:
    """Return the numbers that a flag lists. The word "none" gives an empty list."""
    names = as_names(str(values) if isinstance(values, int | float) else values)
    try:
        return None if values is None else [float(name) for name in names if name.lower() != "none"]
    except ValueError:
        raise InputError(f"{flag}: takes numbers with commas between, not {values!r}") from None


def _read(path: Path) -> bytes:
    """Return the bytes of a file or a pipe, and refuse a pipe that gives too many."""
    if path.is_file():
        return path.read_bytes()
    pieces = []
    size = 0
    with path.open("rb") as stream:  # a pipe has no size to check beforehand
        while piece := stream.read(2**24):
            pieces.append(piece)
            size += len(piece)
            if size > LIMITS["bytes"] // 4:
                raise InputError(f"{path}: is too large for a stream; save it as a file")
    return b"".join(pieces)
