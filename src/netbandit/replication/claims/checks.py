"""Yield the conditions that each of the paper's claims sets. catalogue.py says which is which."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations, pairwise, product

from netbandit.replication.bounds import hard_instance_bound
from netbandit.replication.claims.evidence import Evidence, NotRun
from netbandit.replication.conditions import RATE_MARGIN, Condition, alike, exceeds
from netbandit.replication.intervals import Interval, exponent, mean_interval, paired, slopes
from netbandit.replication.looks import LOOKS, symbol
from netbandit.replication.paper import ALGORITHMS, BASELINE, PROPOSED, TABLE_2

Conditions = Iterator[Condition]
STRUCTURE_AWARE = ("nse", "nse-fs")
CHALLENGERS = {"summed": (BASELINE,), "individual": (*ALGORITHMS, "thompson-fs")}
SLOW_EXPONENT = 0.5
_NOT_SHOWN = ("fails", "unclear")


def _minus(first: str, second: str) -> str:
    return f"{LOOKS[first].short} minus {LOOKS[second].short}"


def _below(
    evidence: Evidence,
    experiment: str,
    lower: str,
    higher: str,
    value: float | None = None,
    until: float = 1.0,
) -> Condition:
    """Return the condition that `lower` has less regret than `higher`.

    `value` picks a point of a sweep, and `until` a share of the horizon.
    """
    more, less = (evidence.regret(experiment, policy, value, until) for policy in (higher, lower))
    measure = _minus(higher, lower) + (f" at {until:.0%} of the horizon" if until < 1 else "")
    return exceeds(measure, more, less, until * evidence.random_play(experiment, value))


def _all_alike(evidence: Evidence, experiment: str, value: float | None) -> Conditions:
    for pair in combinations(ALGORITHMS, 2):
        first, second = (evidence.regret(experiment, policy, value) for policy in pair)
        yield alike(_minus(*pair), first, second)


def papers_order(evidence: Evidence, experiment: str, value: float | None = None) -> Conditions:
    yield _below(evidence, experiment, "netc", BASELINE, value)
    for policy in STRUCTURE_AWARE:
        yield _below(evidence, experiment, policy, "netc", value)


def table2_matches(evidence: Evidence) -> Conditions:
    """Ask that each of Table 2's numbers round to the printed one."""
    for row, printed in TABLE_2.items():
        for column, value in printed.items():
            gap = float(evidence.table2.loc[row, column]) - value
            measure = f"{column} of {row}, computed minus printed"
            yield Condition(measure, Interval(gap, gap, gap), -0.005, 0.005)


def baseline_worst_throughout(evidence: Evidence) -> Conditions:
    for policy, tenth in product(PROPOSED, range(1, 11)):
        yield _below(evidence, "main", policy, BASELINE, until=tenth / 10)


def structure_aware_coincide(evidence: Evidence) -> Conditions:
    first, second = (evidence.regret("main", policy) for policy in STRUCTURE_AWARE)
    yield alike(_minus(*STRUCTURE_AWARE), first, second)


def gap_grows(evidence: Evidence) -> Conditions:
    """Ask that the baseline's excess over NSE and NSE-FS rise in each quarter of the horizon."""
    for policy, quarter in product(STRUCTURE_AWARE, range(1, 5)):
        before, after = (
            evidence.regret("main", BASELINE, until=share)
            - evidence.regret("main", policy, until=share)
            for share in ((quarter - 1) / 4, quarter / 4)
        )
        measure = f"rise of {_minus(BASELINE, policy)} in quarter {quarter}"
        yield exceeds(measure, after, before, evidence.random_play("main") / 4)


def _unless_capped(condition: Condition, is_capped: bool, *outcomes: str) -> Condition:
    """Make these outcomes uninformative if the curve is at random play's, with no room to rise."""
    return (
        replace(condition, uninformative_if=(*condition.uninformative_if, *outcomes))
        if is_capped
        else condition
    )


def netc_flat_in_size(evidence: Evidence) -> Conditions:
    """Ask that NETC's regret per person at each size be alike to that at the smallest."""
    smallest, *larger = evidence.values("size")
    start = evidence.regret("size", "netc", smallest) / smallest
    for size in larger:
        measure = f"NETC per person at d = {size:g} minus d = {smallest:g}"
        flat = alike(measure, evidence.regret("size", "netc", size) / size, start)
        yield _unless_capped(flat, evidence.is_capped("size", "netc", size), "holds")


def structure_aware_level_off(evidence: Evidence) -> Conditions:
    """Ask that NSE and NSE-FS start below NETC, rise slowly with the size, and end level."""
    sizes = evidence.values("size", at_least=3)
    for policy in STRUCTURE_AWARE:
        yield _below(evidence, "size", policy, "netc", sizes[0])
        first, late, last = (
            evidence.regret("size", policy, sizes[k]) / sizes[k] for k in (0, -3, -1)
        )
        name = f"{LOOKS[policy].short} per person at d = {sizes[-1]:g} minus d = "
        random_play = evidence.random_play("size", sizes[-1]) / sizes[-1]
        is_capped = evidence.is_capped("size", policy, sizes[-1])
        rises = exceeds(f"{name}{sizes[0]:g}", last, first, random_play)
        yield _unless_capped(rises, is_capped, *_NOT_SHOWN)
        yield _unless_capped(alike(f"{name}{sizes[-3]:g}", last, late), is_capped, "holds")
        slope = Interval(*(value - 1 for value in exponent(evidence.runs("size", policy))))
        slow = Condition(f"exponent of {LOOKS[policy].short} per person", slope, high=SLOW_EXPONENT)
        yield _unless_capped(slow, is_capped, "holds")


def alike_when_faint(evidence: Evidence) -> Conditions:
    """Compare all pairs on the study with more runs than Figure 4, or else on that figure."""
    if evidence.has("faint_signal"):
        return _all_alike(evidence, "faint_signal", None)
    return _all_alike(evidence, "signal", 0.01)


def alike_when_sparse(evidence: Evidence) -> Conditions:
    return _all_alike(evidence, "sparsity", 5)


def regret_falls_with_signal(evidence: Evidence) -> Conditions:
    """Ask that each algorithm's regret fall from each signal to the next stronger one."""
    for policy, (weak, strong) in product(ALGORITHMS, pairwise(evidence.values("signal"))):
        before, after = (evidence.regret("signal", policy, signal) for signal in (weak, strong))
        measure = (
            f"{LOOKS[policy].short} at β = {weak:g} ({before.mean():,.0f}) minus "
            f"at β = {strong:g} ({after.mean():,.0f})"
        )
        yield exceeds(measure, before, after, evidence.random_play("signal", strong))


def netc_catches_up(evidence: Evidence) -> Conditions:
    for policy, signal in product(STRUCTURE_AWARE, (0.2, 0.5)):
        netc, other = (evidence.regret("signal", name, signal) for name in ("netc", policy))
        yield alike(f"{_minus('netc', policy)} at β = {signal:g}", netc, other, or_lower=True)


def baseline_grows_fastest(evidence: Evidence) -> Conditions:
    """Ask that the baseline's regret rise most from the sparsest network to the densest."""
    sparsest, *_, densest = evidence.values("sparsity")
    rise = {
        policy: evidence.regret("sparsity", policy, densest)
        - evidence.regret("sparsity", policy, sparsest)
        for policy in ALGORITHMS
    }
    for policy in PROPOSED:
        measure = f"rise from s = {sparsest:g} to {densest:g}, {_minus(BASELINE, policy)}"
        yield exceeds(
            measure, rise[BASELINE], rise[policy], evidence.random_play("sparsity", densest)
        )


def full_support_best_when_dense(evidence: Evidence) -> Conditions:
    for policy in (BASELINE, "netc", "nse"):
        yield _below(evidence, "sparsity", "nse-fs", policy, 50)


def lower_bounds_stand(evidence: Evidence) -> Conditions:
    """Ask that mean regret on the hard instances exceed the lower bound at every point."""
    for instance, varied in product(CHALLENGERS, ("size", "horizon")):
        study = f"hard_{instance}_{varied}"
        for policy, value in product(CHALLENGERS[instance], evidence.values(study, at_least=1)):
            runs = evidence.runs(study, policy, value)
            bound = hard_instance_bound(instance, *runs.iloc[0][["size", "sparsity", "horizon"]])
            where = f"{instance} outcomes, {symbol(varied)} = {value:g}"
            measure = f"regret of {LOOKS[policy].short} over the bound ({where})"
            yield Condition(measure, mean_interval(runs["regret"] / bound), low=1.0)


def baseline_scales_worst(evidence: Evidence) -> Conditions:
    """Ask that the baseline's regret per person grow with the size, and faster than the others'."""
    largest = evidence.values("scaling")[-1]
    slope = {policy: slopes(evidence.runs("scaling", policy)) - 1 for policy in ALGORITHMS}
    is_capped = {policy: evidence.is_capped("scaling", policy, largest) for policy in ALGORITHMS}
    name = "slope of log regret per person on log d"
    grows = Condition(f"{name}, {LOOKS[BASELINE].short}", mean_interval(slope[BASELINE]), low=0.0)
    yield _unless_capped(grows, is_capped[BASELINE], *_NOT_SHOWN)
    for policy in PROPOSED:
        excess = paired(slope[BASELINE], slope[policy])
        faster = Condition(f"{name}, {_minus(BASELINE, policy)}", excess, low=0.0, subject=policy)
        faster = _unless_capped(faster, is_capped[BASELINE], *_NOT_SHOWN)
        yield _unless_capped(faster, is_capped[policy], "holds")


def netcs_study(evidence: Evidence) -> str:
    """Name the study in which NETC explores as its theorem says, which the April code cannot."""
    return "scaling" if "april_netc" in evidence.traits else "crossing"


def netcs_lead(evidence: Evidence, size: float) -> Condition:
    """Return the condition that NETC beats the baseline at this size."""
    baseline = evidence.regret("scaling", BASELINE, size)
    netc = evidence.regret(netcs_study(evidence), "netc", size)
    measure = f"at d = {size:g}, {_minus(BASELINE, 'netc')}"
    return exceeds(measure, baseline, netc, evidence.random_play("scaling", size))


def netc_wins_when_large(evidence: Evidence) -> Conditions:
    """Compare at the largest size. No one size can refute a claim on rates, so it never fails."""
    largest = evidence.values("scaling", at_least=1)[-1]
    if evidence.horizon("scaling") >= largest**3:
        raise NotRun("scaling has no size with T < d³")
    yield replace(netcs_lead(evidence, largest), uninformative_if=("fails",))


def rates_within_bounds(evidence: Evidence) -> Conditions:
    """Ask that no exponent exceed its bound. That counts only if every control fails."""
    tests = evidence.rate_tests
    controls = tests[tests["is_control"]]
    proposed = tests[~tests["is_control"]]
    if set(proposed["policy"]) != set(PROPOSED):
        raise NotRun("the study rates lacks a proposed algorithm")
    has_controls = set(controls["constants"]) == {"theorem", "best"}
    can_fail = has_controls and bool((controls["verdict"] == "fails").all())
    for row in proposed.itertuples():
        measure = (
            f"exponent in {symbol(row.variable)} of {LOOKS[row.policy].short} over its bound, with "
            + ("the best constants" if row.constants == "best" else "its theorem's constants")
        )
        interval = Interval(row.excess, row.lower, row.upper)
        uninformative_if = () if can_fail else ("holds",)
        yield Condition(
            measure,
            interval,
            high=RATE_MARGIN,
            subject=row.policy,
            uninformative_if=uninformative_if,
            is_exploratory=row.exploratory,
        )


def each_beats_the_baseline(
    evidence: Evidence, experiments: Iterable[str] = ("main", "villages")
) -> Conditions:
    """Ask that each proposed algorithm have less regret than the baseline in these experiments."""
    for experiment, policy in product(experiments, PROPOSED):
        below = _below(evidence, experiment, policy, BASELINE)
        where = "on the villages" if experiment == "villages" else "on random networks"
        yield replace(below, measure=f"{where}, {below.measure}", subject=policy)
