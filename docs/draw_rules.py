"""Draws docs/rules.svg from Snakemake's rule graph. It needs Graphviz."""

import re
import subprocess
import sys


def without_lists(graph: str) -> str:
    """These rules take from most others, so their arrows would hide the rest."""
    hidden = re.findall(r'(\d+)\[label = "(?:all|figures|report|resolved_config)"', graph)
    lines = graph.splitlines()
    return "\n".join(
        line for line in lines if not re.search(rf"(^\s*|-> )({'|'.join(hidden)})\b", line)
    )


def with_sorted_arrows(graph: str) -> str:
    """Sort a Graphviz graph's arrows, since Snakemake's order of them varies between runs."""
    *lines, closing_brace = graph.strip().splitlines()
    arrows = sorted(line for line in lines if "->" in line)
    return "\n".join([*(line for line in lines if "->" not in line), *arrows, closing_brace])


if __name__ == "__main__":
    command = [sys.executable, "-m", "snakemake", "all", "--rulegraph"]
    graph = with_sorted_arrows(without_lists(subprocess.check_output(command, text=True)))
    subprocess.run(["dot", "-Tsvg", "-o", "docs/rules.svg"], input=graph, text=True, check=True)
