"""Where a run looks for the village data, and what it says when there is none."""

from pathlib import Path

from netbandit.basics.locations import WORKFLOW
from netbandit.replication.config import Villages


def places_to_search(settings: Villages, prefix: str = "") -> list[Path]:
    """A place inside the working folder is also looked for in the checkout."""
    places = []
    for place in (Path(each).expanduser() for each in settings.search):
        places.append(place)
        if not place.is_absolute() and ".." not in place.parts and not WORKFLOW.samefile("."):
            places.append(WORKFLOW / place)
    return list(dict.fromkeys([*places, download_folder(settings, prefix)]))


def download_folder(settings: Villages, prefix: str = "") -> Path:
    return prefix / Path(settings.download_to).expanduser()


def absence_notice(
    settings: Villages, prefix: str, failures: list[str], left_out: list[str]
) -> str:
    reasons = [f"none in {', '.join(map(str, places_to_search(settings, prefix)))}", *failures]
    reasons += ["villages.download is false"] * (not settings.download)
    return (
        "there is no village data:"
        + "".join(f"\n  - {reason}" for reason in reasons)
        + f"\nLeft out: {', '.join(left_out)}.\n"
        "To supply it, get datav4.0.zip from Harvard Dataverse (doi:10.7910/DVN/U3BIHX), put it "
        f"or its CSV files in {download_folder(settings, prefix)}/, and run the same command again."
    )
