"""List the 74 villages that the paper uses: 1 to 76, without 13 and 22."""

import json
from pathlib import Path
from typing import NamedTuple


class Village(NamedTuple):
    """We know this of a village without its file, so that planning needs no download."""

    size: int
    row_width: float  # root mean square of the links of a household, itself included
    sha256: str


_ENTRIES = json.loads(Path(__file__).with_name("catalogue.json").read_bytes())
CATALOGUE = {int(number): Village(*entry) for number, entry in _ENTRIES.items()}
CHECKSUMS = {number: village.sha256 for number, village in CATALOGUE.items()}
