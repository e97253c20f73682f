"""200,000 rounds against 20,000, at Figure 1's point"""

from functools import partial

from benchmarks.measuring import Rows, peak_megabytes, side_by_side
from netbandit.policies.registry import POLICIES, policy_class
from netbandit.simulation.api import prepare_simulation
from netbandit.simulation.case import play


def rows() -> Rows:
    for policy in (name for name in POLICIES if policy_class(name).most_people is None):
        cases = [prepare_simulation(policy, horizon=rounds).case for rounds in (20_000, 200_000)]
        calls = [partial(play, case) for case in cases]
        calls[0](0)  # compiles
        short, long = side_by_side(calls, 9)
        memory = [peak_megabytes(call, 0) for call in calls]
        yield {
            "Policy": policy,
            "Short run, s": f"{short:.3g}",
            "Time ratio": f"{long / short:.1f}",
            "Peak MB, short": f"{memory[0]:.1f}",
            "Peak MB, long": f"{memory[1]:.1f}",
        }
