"""`python -m benchmarks [NAME ...]` prints one Markdown table for each benchmark."""

import argparse
from importlib import import_module

from threadpoolctl import threadpool_limits

USUAL = ["policies", "lasso", "linucb", "box", "horizon", "scale", "reading", "coverage", "worlds"]
LONG = [
    "field",
    "honesty",
    "timing",
    "programme",
    "limits",
    "waiting",
    "workflow",
    "cores",
    "reference",
]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", help=f"default: {USUAL}; also: {LONG}")
    names = parser.parse_args().names or USUAL
    if unknown := set(names) - {*USUAL, *LONG}:
        parser.error(f"no benchmark is named {', '.join(sorted(unknown))}")
    for name in names:
        module = import_module(f"benchmarks.{name}")
        print(f"\n## {module.__doc__}")
        header = None
        with threadpool_limits(1):
            for row in module.rows():
                if list(row) != header:
                    header = list(row)
                    print(f"\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
                print(f"| {' | '.join(map(str, row.values()))} |", flush=True)


if __name__ == "__main__":
    main()
