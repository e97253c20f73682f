"""The paper's 17 claims, each as the conditions that it sets."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations, pairwise, product
from typing import NamedTuple

from netbandit.replication.bounds import hard_instance_bound
from netbandit.replication.claims.conditions import Condition, alike, positive
from netbandit.replication.claims.evidence import Evidence, NotRun
from netbandit.replication.intervals import Interval, exponent, mean_interval, slopes
from netbandit.replication.labels import short_label, symbol
from netbandit.replication.paper import ALGORITHMS, BASELINE, PROPOSED, TABLE_2

Conditions = Iterator[Condition]
STRUCTURE_AWARE = ("nse", "nse-fs")
CHALLENGERS = {"summed": (BASELINE,), "individual": (*ALGORITHMS, "thompson-fs")}
SLOW_EXPONENT = 0.5


class Claim(NamedTuple):
    source: str
    statement: str
    check: Callable[[Evidence], Conditions]


def _minus(first: str, second: str) -> str:
    return f"{short_label(first)} minus {short_label(second)}"


def _below(
    data: Evidence, experiment: str, lower: str, higher: str,
    value: float | None = None, until: float = 1.0,
) -> Condition:  # fmt: skip
    gap = data.regret(experiment, higher, value, until) - data.regret(
        experiment, lower, value, until
    )
    measure = _minus(higher, lower) + f" at {until:.0%} of the horizon" * (until < 1)
    return positive(measure, gap, until * data.random_play(experiment, value))


def _all_alike(data: Evidence, experiment: str, value: float) -> Conditions:
    for pair in combinations(ALGORITHMS, 2):
        first, second = (data.regret(experiment, policy, value) for policy in pair)
        yield alike(_minus(*pair), first, second)


def _papers_order(data: Evidence, experiment: str) -> Conditions:
    yield _below(data, experiment, "netc", BASELINE)
    for policy in STRUCTURE_AWARE:
        yield _below(data, experiment, policy, "netc")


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
        yield positive(measure, after - before, data.random_play("main") / 4)


def netc_flat_in_size(data: Evidence) -> Conditions:
    smallest, *larger = data.values("size")
    start = data.regret("size", "netc", smallest) / smallest
    for size in larger:
        measure = f"NETC per person at d = {size:g} minus d = {smallest:g}"
        yield alike(measure, data.regret("size", "netc", size) / size, start)


def structure_aware_level_off(data: Evidence) -> Conditions:
    sizes = data.values("size", at_least=3)
    for policy in STRUCTURE_AWARE:
        yield _below(data, "size", policy, "netc", sizes[0])
        first, late, last = (data.regret("size", policy, sizes[k]) / sizes[k] for k in (0, -3, -1))
        name = f"{short_label(policy)} per person at d = {sizes[-1]:g} minus d = "
        random_play = data.random_play("size", sizes[-1]) / sizes[-1]
        yield positive(f"{name}{sizes[0]:g}", last - first, random_play)
        yield alike(f"{name}{sizes[-3]:g}", last, late)
        slope = Interval(*(value - 1 for value in exponent(data.runs("size", policy))))
        yield Condition(f"exponent of {short_label(policy)} per person", slope, high=SLOW_EXPONENT)


def regret_falls_with_signal(data: Evidence) -> Conditions:
    for policy, (weak, strong) in product(ALGORITHMS, pairwise(data.values("signal"))):
        fall = data.regret("signal", policy, weak) - data.regret("signal", policy, strong)
        measure = f"fall of {short_label(policy)} from β = {weak:g} to {strong:g}"
        yield positive(measure, fall, data.random_play("signal", strong))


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
        yield positive(
            measure, rise[BASELINE] - rise[policy], data.random_play("sparsity", densest)
        )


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
            measure = f"regret of {short_label(policy)} over the bound ({place})"
            yield Condition(measure, mean_interval(runs["regret"] / bound), low=1.0)


def baseline_scales_worst(data: Evidence) -> Conditions:
    data.values("scaling")
    slope = {policy: slopes(data.runs("scaling", policy)) - 1 for policy in ALGORITHMS}
    name = "slope of log regret per person on log d"
    yield Condition(f"{name}, {short_label(BASELINE)}", mean_interval(slope[BASELINE]), low=0.0)
    for policy in PROPOSED:
        excess = mean_interval(slope[BASELINE] - slope[policy])
        yield Condition(f"{name}, {_minus(BASELINE, policy)}", excess, low=0.0)


def netc_wins_when_large(data: Evidence) -> Conditions:
    horizon = data.horizon("scaling")
    sizes = [size for size in data.values("scaling", at_least=1) if horizon < size**3]
    if not sizes:
        raise NotRun("scaling has no size with T < d³")
    for size in sizes:
        below = _below(data, "scaling", "netc", BASELINE, size)
        yield replace(below, measure=f"at d = {size:g}, {below.measure}")


_CLAIMS = [
    Claim("Table 2", "The ten village statistics are as printed", table2_matches),
    Claim("Figure 1", "The baseline is worst at all times", baseline_worst_throughout),
    Claim(
        "Figure 1",
        "NETC beats the baseline; NSE and NSE-FS beat NETC",
        lambda data: _papers_order(data, "main"),
    ),
    Claim("Figure 1", "NSE and NSE-FS end close together", structure_aware_coincide),
    Claim("Figure 1", "Their lead over the baseline keeps growing", gap_grows),
    Claim("Figure 2", "Per person, NETC does not depend on d", netc_flat_in_size),
    Claim(
        "Figure 2", "NSE and NSE-FS start lower, rise slowly, level off", structure_aware_level_off
    ),
    Claim(
        "Figure 3",
        "Claim 3's order also holds on the villages",
        lambda data: _papers_order(data, "villages"),
    ),
    Claim("Figure 4", "A stronger signal lowers absolute regret", regret_falls_with_signal),
    Claim(
        "Figure 4", "At β = 0.01 the four are alike", lambda data: _all_alike(data, "signal", 0.01)
    ),
    Claim("Figure 4", "At β = 0.2 and 0.5 NETC is no worse than NSE and NSE-FS", netc_catches_up),
    Claim("Figure 5", "At s = 5 the four are alike", lambda data: _all_alike(data, "sparsity", 5)),
    Claim("Figure 5", "Denser networks cost the baseline most", baseline_grows_fastest),
    Claim("Figure 5", "At s = 50 NSE-FS has the least regret", full_support_best_when_dense),
    Claim(
        "Sections 3 and 4.1",
        "On the hard instances no policy beats its lower bound",
        lower_bounds_stand,
    ),
    Claim(
        "The thesis",
        "Per person, the baseline's regret grows with d, and faster than each proposed one's",
        baseline_scales_worst,
    ),
    Claim(
        "Section 4", "While T < d³, NETC beats the baseline (at our sizes)", netc_wins_when_large
    ),
]
CLAIMS = dict(enumerate(_CLAIMS, start=1))
