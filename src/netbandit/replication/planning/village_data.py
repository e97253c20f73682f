"""Gets the village data for a run, or says what is left out without it."""

import sys
from dataclasses import dataclass, field
from pathlib import Path

from netbandit.networks.villages import find_villages, read_villages
from netbandit.replication.config import Villages


@dataclass(frozen=True)
class VillageData:
    place: Path | None = None
    texts: dict[int, bytes] = field(default_factory=dict)
    why_absent: list[str] = field(default_factory=list)


def obtain_villages(settings: Villages, may_download: bool) -> VillageData:
    places = [Path(place).expanduser() for place in [*settings.search, settings.download_to]]
    place = find_villages(places)
    reasons = [f"none in {', '.join(dict.fromkeys(map(str, places)))}"]
    if place is None and not settings.download:
        reasons.append("villages.download is false")
    elif place is None and not may_download:
        reasons.append("a real run will try to download it")
    elif place is None:
        from netbandit.networks.village_download import download_villages

        print(f"Downloading the village data to {places[-1]} ...", file=sys.stderr)
        reasons += download_villages(places[-1], settings.archive_urls, settings.file_urls)
        place = find_villages(places[-1:])
    return (
        VillageData(why_absent=reasons)
        if place is None
        else VillageData(place, read_villages(place))
    )


def absence_notice(data: VillageData, settings: Villages, left_out: list[str]) -> str:
    reasons = "".join(f"\n  - {reason}" for reason in data.why_absent)
    return (
        f"\nNOTICE: there is no village data:{reasons}\n"
        f"Left out: {', '.join(left_out)}.\n"
        "To supply it, get datav4.0.zip from Harvard Dataverse (doi:10.7910/DVN/U3BIHX), put it "
        f"or its CSV files in {settings.download_to}/, and run the same command again."
    )
