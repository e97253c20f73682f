"""Where a run looks for the village data, and what it says when there is none."""

from functools import cache
from pathlib import Path

from netbandit.basics.locations import WORKFLOW
from netbandit.replication.config.schema import Config
from netbandit.replication.villages.files import find_villages, read_villages


def village_place(config: Config, prefix: str) -> str:
    """Empty if there is no data. Damaged data is refused. `prefix` is a Snakemake module's."""
    place = find_villages(_places_to_search(config, prefix))
    return _verified(place) if place else ""


def download_folder(config: Config, prefix: str) -> Path:
    return prefix / Path(config.villages.download_to).expanduser()


def needing_villages(config: Config) -> list[str]:
    on_villages = {k: each for k, each in config.selected.items() if each.network == "villages"}
    return ["Table 2", *(each.title or name for name, each in on_villages.items())]


def absence_notice(config: Config, prefix: str, failures: list[str]) -> str:
    reasons = [f"none in {', '.join(map(str, _places_to_search(config, prefix)))}"]
    reasons += failures if config.villages.download else ["villages.download is false"]
    return (
        "there is no village data:"
        + "".join(f"\n  - {reason}" for reason in reasons)
        + f"\nLeft out: {', '.join(needing_villages(config))}, and in a league its villages.\n"
        "To supply it, get datav4.0.zip from Harvard Dataverse (doi:10.7910/DVN/U3BIHX), put it "
        f"or its CSV files in {download_folder(config, prefix)}/, and run the same command again."
    )


@cache
def _verified(place: Path) -> str:
    read_villages(place)
    return str(place)


def _places_to_search(config: Config, prefix: str) -> list[Path]:
    """A place inside the working folder is also looked for in the checkout."""
    places = []
    for place in (Path(each).expanduser() for each in config.villages.search):
        places.append(place)
        if not place.is_absolute() and ".." not in place.parts and not WORKFLOW.samefile("."):
            places.append(WORKFLOW / place)
    return list(dict.fromkeys([*places, download_folder(config, prefix)]))
