"""Write the winners of the grid searches as a config."""

from pathlib import Path

from netbandit.basics.files import write_text
from netbandit.basics.yaml_text import as_yaml
from netbandit.errors import InputError
from netbandit.replication.search_tables import read_searches
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import read_json


def write_winners(plans: list[str], folder: str, output: Output) -> None:
    """Write the winners of exactly these plans, whose searches lie under `folder`."""
    winners = {}
    for about in (read_json(plan)["about"] for plan in plans):
        results = read_searches(about["searches"], Path(folder, about["name"]))
        for search in about["searches"]:
            options = results[search["digest"]].winner
            winners[search["name"]] = search["entry"] | {"options": options}
    if not winners:
        raise InputError("there is nothing to search: no policy that plays there has a grid")
    write_text(output, as_yaml({"winners": winners}))


if __name__ == "__main__":
    run_step(write_winners)
