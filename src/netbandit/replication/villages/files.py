"""Find and verify the household networks of Banerjee, Chandrasekhar, Duflo and Jackson."""

import hashlib
import os
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from netbandit.arrays import Integers
from netbandit.basics.files import read_bytes
from netbandit.errors import InputError
from netbandit.inputs.decoding import decode
from netbandit.replication.villages.catalogue import CHECKSUMS

_NAME = re.compile(r"adj_allVillageRelationships_HH_vilno_([1-9]\d*)\.csv", re.IGNORECASE)
_ARCHIVE_NAMES = ("datav4.0.zip", "diffusion-science-data.zip")
_LARGEST_FILE = 4_000_000  # the largest village is 250 kB; this stops a zip bomb


class Copy(NamedTuple):
    """A Copy is a village's file, on its own or as a member of a zip."""

    path: Path
    member: str | None = None

    def __str__(self) -> str:
        return f"{self.path} ({self.member})" if self.member else str(self.path)


def file_name(number: int) -> str:
    return f"adj_allVillageRelationships_HH_vilno_{number}.csv"


def find_villages(locations: Iterable[str | Path]) -> Path | None:
    """Return the first folder or zip that holds any village, at any depth."""
    return next((Path(location) for location in locations if _copies(Path(location))), None)


def read_villages(location: Path) -> dict[int, bytes]:
    """Return the verified text of every village. Zips are read in memory, and not extracted."""
    copies = _copies(location)
    missing = [number for number in CHECKSUMS if number not in copies]
    if missing:
        raise InputError(
            f"{location}: village {', '.join(map(str, missing))} is missing "
            f"(no {file_name(missing[0])}); add what is missing, or supply datav4.0.zip"
        )
    texts = {}
    damaged = []
    for number, checksum in CHECKSUMS.items():
        candidates = (text for copy in copies[number] for text in _readings(copy))
        intact = next((text for text in candidates if _sha256(text) == checksum), None)
        if intact is None:
            damaged.append(f"village {number} is damaged: {copies[number][0]} fails its checksum")
        else:
            texts[number] = intact
    if damaged:
        raise InputError("; ".join(damaged) + "; replace it with the original")
    return texts


def adjacency(text: bytes) -> Integers:
    """Return the matrix in a verified text, in which every other byte is a digit."""
    digits = np.frombuffer(text, dtype=np.uint8)[::2] - ord("0")
    return digits.reshape(text.count(b"\n"), -1)


def _sha256(text: bytes) -> str:
    return hashlib.sha256(text).hexdigest()


def _readings(copy: Copy) -> Iterator[bytes]:
    """Yield the file as it is, and then in the archive's form, so that a re-saved copy passes."""
    try:
        if copy.member is None:
            content = read_bytes(copy.path)
        else:
            with zipfile.ZipFile(copy.path) as archive, archive.open(copy.member) as member:
                content = member.read(_LARGEST_FILE)
        yield content
        text, _ = decode(content, copy)
    except (InputError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        return
    lines = text.translate(str.maketrans(',;"', "   ")).split("\n")
    yield "".join(",".join(cells) + "\n" for line in lines if (cells := line.split())).encode()


def _copies(location: Path) -> dict[int, list[Copy]]:
    """Find all copies of each village under a folder, or in a zip."""
    copies: dict[int, list[Copy]] = defaultdict(list)
    broken = []
    for path in _files_under(location):
        candidates = [Copy(path)]
        if path.suffix.lower() == ".zip":
            try:
                with zipfile.ZipFile(path) as archive:
                    candidates = [Copy(path, member) for member in archive.namelist()]
            except (zipfile.BadZipFile, OSError):
                broken += [path] if path.name.lower() in _ARCHIVE_NAMES else []
        for copy in candidates:
            match = _NAME.fullmatch(re.split(r"[/\\]", copy.member or path.name)[-1])
            if match and int(match[1]) in CHECKSUMS:
                copies[int(match[1])].append(copy)
    if broken and not copies:
        raise InputError(f"{broken[0]}: is damaged or cut short; delete it, or fetch it again")
    return copies


def _files_under(location: Path) -> Iterator[Path]:
    """Yield the file itself, or all visible files under a folder, following links only once."""
    if location.is_file():
        yield location
    visited = set()
    for folder, subfolders, names in os.walk(location, followlinks=True):
        visited.add(Path(folder).resolve())
        # Hidden names are unfinished downloads and other programs' metadata.
        subfolders[:] = sorted(
            name
            for name in subfolders
            if not name.startswith(".") and Path(folder, name).resolve() not in visited
        )
        yield from (Path(folder, name) for name in sorted(names) if not name.startswith("."))
