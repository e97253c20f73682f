"""The conditions that each of the paper's claims sets."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations, pairwise, product

from netbandit.replication.claims.bounds import hard_instance_bound
from netbandit.replication.claims.conditions import RATE_MARGIN, Condition, alike, exceeds
from netbandit.replication.claims.evidence import Evidence, NotRun
from netbandit.replication.claims.paper import ALGORITHMS, BASELINE, PROPOSED, TABLE_2
from netbandit.replication.config.looks import LOOKS, symbol
from netbandit.replication.tables.intervals import Interval, exponent, mean_interval, paired, slopes

Conditions = Iterator[Condition]
STRUCTURE_AWARE = ("nse", "nse-fs")
CHALLENGERS = {"summed": (BASELINE,), "individual": (*ALGORITHMS, "thompson-fs")}
SLOW_EXPONENT = 0.5
_NOT_SHOWN = ("fails", "unclear")


def _minus(first: str, second: str) -> str:
    return f"{LOOKS[first].short} minus {LOOKS[second].short}"


def _below(
    data: Evidence,
    experiment: str,
    lower: str,
    higher: str,
    value: float | None = None,
    until: float = 1.0,
) -> Condition:
    more, less = (data.regret(experiment, policy, value, until) for policy in (higher, lower))
    measure = _minus(higher, lower) + (f" at {until:.0%} of the horizon" if until < 1 else "")
    return exceeds(measure, more, less, until * data.random_play(experiment, value))


def _all_alike(data: Evidence, experiment: str, value: float | None) -> Conditions:
    for pair in combinations(ALGORITHMS, 2):
        first, second = (data.regret(experiment, policy, value) for policy in pair)
        yield alike(_minus(*pair), first, second)


def papers_order(data: Evidence, experiment: str, value: float | None = None) -> Conditions:
    yield _below(data, experiment, "netc", BASELINE, value)
    for policy in STRUCTURE_AWARE:
        yield _below(data, experiment, policy, "netc", value)


def table2_matches(data: Evidence) -> Conditions:
    for row, printed in TABLE_2.items():
        for column, value in printed.items():
            gap = float(data.table2.loc[row, column]) - value
            measure = f"{column} of {row}, computed minus printed"
            yield Condition(measure, Interval(gap, gap, gap), -0.005, 0.005)


def baseline_worst_throughout(data: Evidence) -> Conditions:
    for policy, tenth in product(PROPOSED, range(1, 11)):
        yield _below(data, "main", policy, BASELINE, until=tenth / 10)


def structure_aware_coincide(data: Evidence) -> Conditions:
    first, second = (data.regret("main", policy) for policy in STRUCTURE_AWARE)
    yield alike(_minus(*STRUCTURE_AWARE), first, second)


def gap_grows(data: Evidence) -> Conditions:
    for policy, quarter in product(STRUCTURE_AWARE, range(1, 5)):
        before, after = (
            data.regret("main", BASELINE, until=share) - data.regret("main", policy, until=share)
            for share in ((quarter - 1) / 4, quarter / 4)
        )
        measure = f"rise of {_minus(BASELINE, policy)} in quarter {quarter}"
        yield exceeds(measure, after, before, data.random_play("main") / 4)


def _unless_capped(condition: Condition, capped: bool, *outcomes: str) -> Condition:
    """A curve at random play's regret has no room to rise, so being level is no evidence."""
    return replace(condition, empty=(*condition.empty, *outcomes)) if capped else condition


def netc_flat_in_size(data: Evidence) -> Conditions:
    smallest, *larger = data.values("size")
    start = data.regret("size", "netc", smallest) / smallest
    for size in larger:
        measure = f"NETC per person at d = {size:g} minus d = {smallest:g}"
        flat = alike(measure, data.regret("size", "netc", size) / size, start)
        yield _unless_capped(flat, data.is_capped("size", "netc", size), "holds")


def structure_aware_level_off(data: Evidence) -> Conditions:
    sizes = data.values("size", at_least=3)
    for policy in STRUCTURE_AWARE:
        yield _below(data, "size", policy, "netc", sizes[0])
        first, late, last = (data.regret("size", policy, sizes[k]) / sizes[k] for k in (0, -3, -1))
        name = f"{LOOKS[policy].short} per person at d = {sizes[-1]:g} minus d = "
        random_play = data.random_play("size", sizes[-1]) / sizes[-1]
        capped = data.is_capped("size", policy, sizes[-1])
        rises = exceeds(f"{name}{sizes[0]:g}", last, first, random_play)
        yield _unless_capped(rises, capped, *_NOT_SHOWN)
        yield _unless_capped(alike(f"{name}{sizes[-3]:g}", last, late), capped, "holds")
        slope = Interval(*(value - 1 for value in exponent(data.runs("size", policy))))
        slow = Condition(f"exponent of {LOOKS[policy].short} per person", slope, high=SLOW_EXPONENT)
        yield _unless_capped(slow, capped, "holds")


def alike_when_faint(data: Evidence) -> Conditions:
    """On the study with more runs than Figure 4, if it is there."""
    if data.has("faint_signal"):
        return _all_alike(data, "faint_signal", None)
    return _all_alike(data, "signal", 0.01)


def alike_when_sparse(data: Evidence) -> Conditions:
    return _all_alike(data, "sparsity", 5)


def regret_falls_with_signal(data: Evidence) -> Conditions:
    for policy, (weak, strong) in product(ALGORITHMS, pairwise(data.values("signal"))):
        before, after = (data.regret("signal", policy, each) for each in (weak, strong))
        measure = (
            f"{LOOKS[policy].short} at β = {weak:g} ({before.mean():,.0f}) minus "
            f"at β = {strong:g} ({after.mean():,.0f})"
        )
        yield exceeds(measure, before, after, data.random_play("signal", strong))


def netc_catches_up(data: Evidence) -> Conditions:
    for policy, signal in product(STRUCTURE_AWARE, (0.2, 0.5)):
        netc, other = (data.regret("signal", each, signal) for each in ("netc", policy))
        yield alike(f"{_minus('netc', policy)} at β = {signal:g}", netc, other, or_lower=True)


def baseline_grows_fastest(data: Evidence) -> Conditions:
    sparsest, *_, densest = data.values("sparsity")
    rise = {
        policy: data.regret("sparsity", policy, densest) - data.regret("sparsity", policy, sparsest)
        for policy in ALGORITHMS
    }
    for policy in PROPOSED:
        measure = f"rise from s = {sparsest:g} to {densest:g}, {_minus(BASELINE, policy)}"
        yield exceeds(measure, rise[BASELINE], rise[policy], data.random_play("sparsity", densest))


def full_support_best_when_dense(data: Evidence) -> Conditions:
    for policy in (BASELINE, "netc", "nse"):
        yield _below(data, "sparsity", "nse-fs", policy, 50)


def lower_bounds_stand(data: Evidence) -> Conditions:
    for instance, varied in product(CHALLENGERS, ("size", "horizon")):
        study = f"hard_{instance}_{varied}"
        for policy, value in product(CHALLENGERS[instance], data.values(study, at_least=1)):
            runs = data.runs(study, policy, value)
            bound = hard_instance_bound(instance, *runs.iloc[0][["size", "sparsity", "horizon"]])
            place = f"{instance} outcomes, {symbol(varied)} = {value:g}"
            measure = f"regret of {LOOKS[policy].short} over the bound ({place})"
            yield Condition(measure, mean_interval(runs["regret"] / bound), low=1.0)


def baseline_scales_worst(data: Evidence) -> Conditions:
    largest = data.values("scaling")[-1]
    slope = {policy: slopes(data.runs("scaling", policy)) - 1 for policy in ALGORITHMS}
    capped = {policy: data.is_capped("scaling", policy, largest) for policy in ALGORITHMS}
    name = "slope of log regret per person on log d"
    grows = Condition(f"{name}, {LOOKS[BASELINE].short}", mean_interval(slope[BASELINE]), low=0.0)
    yield _unless_capped(grows, capped[BASELINE], *_NOT_SHOWN)
    for policy in PROPOSED:
        excess = paired(slope[BASELINE], slope[policy])
        faster = Condition(f"{name}, {_minus(BASELINE, policy)}", excess, low=0.0, subject=policy)
        faster = _unless_capped(faster, capped[BASELINE], *_NOT_SHOWN)
        yield _unless_capped(faster, capped[policy], "holds")


def netcs_study(data: Evidence) -> str:
    """`crossing` has the theorem's exploration length, which the April code does not offer."""
    return "scaling" if "april_netc" in data.traits else "crossing"


def netcs_lead(data: Evidence, size: float) -> Condition:
    baseline = data.regret("scaling", BASELINE, size)
    netc = data.regret(netcs_study(data), "netc", size)
    measure = f"at d = {size:g}, {_minus(BASELINE, 'netc')}"
    return exceeds(measure, baseline, netc, data.random_play("scaling", size))


def netc_wins_when_large(data: Evidence) -> Conditions:
    """No run at one size can refute a statement about rates, so this never fails."""
    largest = data.values("scaling", at_least=1)[-1]
    if data.horizon("scaling") >= largest**3:
        raise NotRun("scaling has no size with T < d³")
    yield replace(netcs_lead(data, largest), empty=("fails",))


def rates_within_bounds(data: Evidence) -> Conditions:
    tests = data.rate_tests
    controls, proposed = tests[tests["is_control"]], tests[~tests["is_control"]]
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
        empty = () if can_fail else ("holds",)
        yield Condition(
            measure,
            interval,
            high=RATE_MARGIN,
            subject=row.policy,
            empty=empty,
            is_exploratory=row.exploratory,
        )


def each_beats_the_baseline(
    data: Evidence, experiments: Iterable[str] = ("main", "villages")
) -> Conditions:
    for experiment, policy in product(experiments, PROPOSED):
        below = _below(data, experiment, policy, BASELINE)
        place = "on the villages" if experiment == "villages" else "on random networks"
        yield replace(below, measure=f"{place}, {below.measure}", subject=policy)
