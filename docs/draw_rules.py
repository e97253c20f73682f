"""Draws docs/rules.svg from Snakemake's rule graph. It needs Graphviz."""

import re
import subprocess
import sys


def without_plan(graph: str) -> str:
    """`plan` feeds nearly every rule and `all` takes from most, so their arrows hide the rest."""
    hidden = re.findall(r'(\d+)\[label = "(?:plan|all)"', graph)
    lines = graph.splitlines()
    return "\n".join(
        line for line in lines if not re.search(rf"(^\s*|-> )({'|'.join(hidden)})\b", line)
    )


if __name__ == "__main__":
    command = [sys.executable, "-m", "snakemake", "all", "--rulegraph"]
    graph = without_plan(subprocess.check_output(command, text=True))
    subprocess.run(["dot", "-Tsvg", "-o", "docs/rules.svg"], input=graph, text=True, check=True)
