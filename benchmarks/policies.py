"""Each policy against its plain twin, for 20,000 rounds"""

import inspect
from collections.abc import Callable
from typing import Any

from benchmarks.measuring import Rows, side_by_side
from netbandit.simulation.api import prepare_simulation
from netbandit.simulation.case import play
from tests import twins
from tests.support import world


def _contestants(policy: str, setting: str, size: int) -> list[Callable[[int], Any]]:
    case = prepare_simulation(policy, setting=setting, size=size).case
    point, twin = case.scenario, twins.BY_NAME[policy]
    accepted = inspect.signature(twin).parameters
    options = {key: value for key, value in case.options.items() if key in accepted}
    if policy == "linucb":
        options["noise_sd"] = size**0.5
    play(case, 0)  # compiles
    return [
        lambda run: play(case, run),
        lambda run: twin(world(point, run), point.horizon, **options),
    ]


def rows() -> Rows:
    cases = [
        (policy, setting, size)
        for size in (100, 900)
        for policy in ("netc", "nse", "nse-fs")
        for setting in ("original", "stated")
    ]
    for policy, setting, size in [*cases, ("linucb", "stated", 100)]:
        repeats = 3 if size > 100 or policy == "linucb" else 9
        ours, twin = side_by_side(_contestants(policy, setting, size), repeats)
        yield {
            "Policy": policy,
            "Setting": setting,
            "d": size,
            "Ours, s": f"{ours:.3g}",
            "Twin, s": f"{twin:.3g}",
            "Ratio": f"{twin / ours:.0f}",
        }
