"""Say where a run looks for the village data, and what it tells the user when there is none."""

from functools import cache
from pathlib import Path

from netbandit.basics.locations import WORKFLOW
from netbandit.replication.config.schema import Config
from netbandit.replication.villages.files import find_villages, read_villages


def village_location(config: Config, prefix: str) -> str:
    """Return the folder or zip that has the data, or an empty string, and refuse damaged data.

    `prefix` is what a Snakemake module puts before every path.
    """
    location = find_villages(_locations_to_search(config, prefix))
    return _verified(location) if location else ""


def download_folder(config: Config, prefix: str) -> Path:
    return prefix / Path(config.villages.download_to).expanduser()


def needing_villages(config: Config) -> list[str]:
    """List the titles of the outputs that need the village data."""
    titles = ["Table 2"]
    for name, experiment in config.selected.items():
        if experiment.network == "villages":
            titles.append(experiment.title or name)
    return titles


def absence_notice(config: Config, prefix: str, failures: list[str]) -> str:
    """Return the notice that there is no data. `failures` says why each download failed."""
    reasons = [f"none in {', '.join(map(str, _locations_to_search(config, prefix)))}"]
    reasons += failures if config.villages.download else ["villages.download is false"]
    return (
        "there is no village data:"
        + "".join(f"\n  - {reason}" for reason in reasons)
        + f"\nLeft out: {', '.join(needing_villages(config))}, and in a league its villages.\n"
        "To supply it, get datav4.0.zip from Harvard Dataverse (doi:10.7910/DVN/U3BIHX), put it "
        f"or its CSV files in {download_folder(config, prefix)}/, and run the same command again."
    )


@cache
def _verified(location: Path) -> str:
    read_villages(location)
    return str(location)


def _locations_to_search(config: Config, prefix: str) -> list[Path]:
    """List where the data may be. A path within the working folder is tried in the checkout too."""
    locations = []
    for location in (Path(name).expanduser() for name in config.villages.search):
        locations.append(location)
        if not location.is_absolute() and ".." not in location.parts and not WORKFLOW.samefile("."):
            locations.append(WORKFLOW / location)
    return list(dict.fromkeys([*locations, download_folder(config, prefix)]))
