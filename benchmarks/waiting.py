"""Short waits on 2 cores, from empty folders and cold compile caches, beside the last release"""

from collections.abc import Callable
from typing import Any

from benchmarks.checkouts import RELEASE, fresh
from benchmarks.measuring import Rows

FIGURE_1 = "paper_figs/stated/fig1_main.pdf"


def compared(task: str, released: float, present: float) -> dict[str, Any]:
    return {
        "Task": task,
        f"{RELEASE}, s": f"{released:.1f}",
        "Now, s": f"{present:.1f}",
        "Ratio": f"{present / released:.2f}",
    }


def from_nothing(released: bool, *arguments: str) -> float:
    with fresh(released) as checkout:
        return checkout.time(*arguments)


def rows() -> Rows:
    tasks: dict[str, Callable[[bool], float]] = {
        "Figure 1": lambda released: from_nothing(released, "fig1"),
        "The quick preset": lambda released: from_nothing(released, "--config", "preset=quick"),
    }
    for name, task in tasks.items():
        yield compared(name, task(True), task(False))
