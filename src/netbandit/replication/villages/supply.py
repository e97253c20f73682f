"""Where a run looks for the village data, and what it says when there is none."""

import sys
from collections.abc import Callable
from pathlib import Path

from netbandit.basics.locations import WORKFLOW
from netbandit.errors import InputError
from netbandit.replication.config import Config
from netbandit.replication.villages.files import find_villages, read_villages


class Supply:
    def __init__(self, config: Config, prefix: Callable[[], str]) -> None:
        """`prefix` gives that of a Snakemake module."""
        self._settings, self._prefix = config.villages, prefix
        needing = {k: each for k, each in config.selected.items() if each.network == "villages"}
        self.left_out = ["Table 2", *(each.title or name for name, each in needing.items())]
        self._place: Path | None = None
        self._notice = ""

    @property
    def download_folder(self) -> Path:
        return self._prefix() / Path(self._settings.download_to).expanduser()

    def is_present(self, after_download: Callable[[], str]) -> bool:
        """`after_download` gives the file that lists the download's failures, once there is one."""
        if self._place is None and not self._notice:
            self._place = find_villages(self._places_to_search())
            if self._place:
                read_villages(self._place)  # a damaged one stops the run before any job
            else:
                failures = Path(after_download()).read_text() if self._settings.download else ""
                self._notice = self._absence_notice(failures.splitlines())
        return self._place is not None

    def place(self) -> str:
        if self._place is None:
            notice, self._notice = self._notice, ""
            raise InputError(notice)
        return str(self._place)

    def _places_to_search(self) -> list[Path]:
        """A place inside the working folder is also looked for in the checkout."""
        places = []
        for place in (Path(each).expanduser() for each in self._settings.search):
            places.append(place)
            if not place.is_absolute() and ".." not in place.parts and not WORKFLOW.samefile("."):
                places.append(WORKFLOW / place)
        return list(dict.fromkeys([*places, self.download_folder]))

    def _absence_notice(self, failures: list[str]) -> str:
        reasons = [f"none in {', '.join(map(str, self._places_to_search()))}", *failures]
        reasons += ["villages.download is false"] if not self._settings.download else []
        return (
            "there is no village data:"
            + "".join(f"\n  - {reason}" for reason in reasons)
            + f"\nLeft out: {', '.join(self.left_out)}, and in a league its villages.\n"
            "To supply it, get datav4.0.zip from Harvard Dataverse (doi:10.7910/DVN/U3BIHX), put "
            f"it or its CSV files in {self.download_folder}/, and run the same command again."
        )

    def print_notice(self) -> None:
        """If this run looked for the data in vain."""
        if self._notice:
            print(f"\nNOTICE: {self._notice}", file=sys.stderr)
