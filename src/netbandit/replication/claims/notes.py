"""Write the notes that a verdict must be read with, from the runs or the setting."""

import math
from collections.abc import Iterable
from itertools import count, pairwise
from statistics import fmean

from netbandit.replication.claims import checks
from netbandit.replication.claims.evidence import Evidence
from netbandit.replication.conditions import Condition, deciding
from netbandit.replication.looks import LOOKS, listed, name_in_text
from netbandit.replication.paper import ALGORITHMS, BASELINE, PROPOSED

_IN_A_SENTENCE = {"unclear": "is unclear", "uninformative": "is uninformative"}
# By the column of claims.csv that marks it: the sign in a table of verdicts, and its meaning.
MARKS = {
    "idle_baseline": ("†", "The baseline learns nothing in these runs."),
    "idle_nse_fs": ("§", "NSE-FS learns nothing in these runs."),
    "constants_carried": (
        "‡",
        "The constants were tuned for another experiment and may suit this one badly, so a failure "
        "here counts as uninformative.",
    ),
}


def worded(verdict: str) -> str:
    """Return a verdict as the verb of a sentence."""
    return _IN_A_SENTENCE.get(verdict, verdict)


def low_noise_for_netc(evidence: Evidence, _: list[Condition]) -> str:
    """Return the note that a verdict rests on NETC's lower noise, in a setting that has it."""
    text = (
        "NETC explores under less noise than the paper's model has, and the verdict rests on that."
    )
    return text if "quiet_netc" in evidence.traits else ""


def unused_support(evidence: Evidence, _: list[Condition]) -> str:
    text = "This NSE-FS never uses the network, so it cannot show the value of knowing it."
    return text if "unused_support" in evidence.traits else ""


def hardly_fails(evidence: Evidence, conditions: list[Condition]) -> str:
    """Return the note on the lower bounds, with the margin by which they are met."""
    least = min(condition.interval.estimate for condition in conditions)
    return (
        "This claim can hardly fail, because the effects are built to be too faint to learn. "
        f"The lowest regret is {least:.1f} times its bound."
    )


def _spread(regrets: Iterable[float]) -> float:
    """Return the distance from the lowest regret to the highest, as a share of their mean."""
    values = list(regrets)
    return (max(values) - min(values)) / fmean(values)


def when_sparse(evidence: Evidence, _: list[Condition]) -> str:
    """Return the note on how close together the four are at s = 5, and in which order."""
    spreads = {
        value: _spread(evidence.regret("sparsity", policy, value).mean() for policy in ALGORITHMS)
        for value in evidence.values("sparsity", at_least=1)
    }
    closest_first = sorted(spreads, key=spreads.__getitem__)
    closeness = ""
    if len(spreads) > 1 and closest_first[0] == 5:
        closeness = "The four are closer together at s = 5 than at any other s. "
    elif len(spreads) > 1 and closest_first[-1] == 5:
        closeness = "The four are further apart at s = 5 than at any other s. "
    return closeness + _order_when_sparse(evidence)


def _order_when_sparse(evidence: Evidence) -> str:
    """Say whether the order at s = 5 is that which the paper describes for Figure 1."""
    if deciding(list(checks.papers_order(evidence, "sparsity", 5))).verdict == "holds":
        return "The order is still the one described for Figure 1."
    regret = {policy: evidence.regret("sparsity", policy, 5).mean() for policy in ALGORITHMS}
    best_first = sorted(regret, key=regret.__getitem__)
    if best_first[2:] == ["netc", BASELINE]:
        return "The means are still in the order described for Figure 1, though a gap is unclear."
    order = ", ".join(map(name_in_text, best_first))
    still = (
        "The baseline is still last, as described, but the" if best_first[-1] == BASELINE else "The"
    )
    return f"{still} order is not that of Figure 1: from best to worst it is {order}."


def by_algorithm(evidence: Evidence, conditions: list[Condition], subject: str = "It") -> str:
    """Say in one sentence for which of the proposed algorithms these conditions hold."""
    names: dict[str, list[str]] = {}
    for policy in PROPOSED:
        of_policy = [condition for condition in conditions if condition.subject in ("", policy)]
        names.setdefault(deciding(of_policy).verdict, []).append(LOOKS[policy].short)
    parts = [f"{worded(verdict)} for {listed(policies)}" for verdict, policies in names.items()]
    return f"{subject} {', and '.join(parts)}."


def with_villages_apart(evidence: Evidence, conditions: list[Condition]) -> str:
    """Return the verdict for each algorithm, and that on the villages alone if it differs."""
    overall = by_algorithm(evidence, conditions)
    there = list(checks.each_beats_the_baseline(evidence, ["villages"]))
    if by_algorithm(evidence, there) == overall:
        return overall
    return f"{overall} {by_algorithm(evidence, there, 'On the villages alone, it')}"


def weaker_than_the_paper(evidence: Evidence, conditions: list[Condition]) -> str:
    """Return the note on the main idea, which says that our test asks less than the paper."""
    return (
        f"{by_algorithm(evidence, conditions, 'The test of slower growth')} We ask only "
        "that regret grow more slowly than the baseline's, which is less than the paper says."
    )


def two_rate_tests(evidence: Evidence, conditions: list[Condition]) -> str:
    """Return the note on the upper bounds, which discloses the changes to their test."""
    text = by_algorithm(evidence, conditions, "The upper bound")
    sharp = evidence.rate_tests[evidence.rate_tests["variable"] == "columns"]
    if sharp.empty:
        return text
    source_of_verdict = (
        "The verdict comes from the same runs, so this part is exploratory."
        if sharp["exploratory"].any()
        else "The verdict comes from new runs, at another size than those first results."
    )
    return (
        f"{text} One test spreads a fixed number of links over more and more people. We changed "
        "its rule in two ways after its first results, and both help the claim: NSE is allowed a "
        "logarithm that its theorem covers, and NSE-FS plays without its first, rough batches. "
        f"{source_of_verdict}"
    )


def crossing(evidence: Evidence, _: list[Condition]) -> str:
    """Return the note on NETC's lead: the paper's condition, and the size at which we find it."""
    largest = evidence.values("scaling", at_least=1)[-1]
    point = evidence.runs("scaling", BASELINE, largest).iloc[0]
    first_size = next(size for size in count(1) if point["horizon"] < size**3)
    size_where_bounds_cross = (point["horizon"] * point["sparsity"] ** 4) ** (1 / 3)
    length = "its theorem" if checks.netcs_study(evidence) == "crossing" else "the code"
    return (
        "The paper says that NETC beats the baseline while T < d³, for T rounds and d people, "
        f"which here means from {first_size} people on. Exploring for as long as {length} says, "
        f"NETC {_overtaking(evidence)}. We read the sentence as one about rates, which no run at "
        "one size can refute. The paper's own bounds cross at about "
        f"{round(size_where_bounds_cross, -1):,.0f} people."
    )


def _overtaking(evidence: Evidence) -> str:
    """Say from which size on NETC beats the baseline, by interpolation on a log axis."""
    sizes = evidence.values("scaling", at_least=1)
    leads = {size: checks.netcs_lead(evidence, size).interval.estimate for size in sizes}
    if evidence.is_capped(checks.netcs_study(evidence), "netc", sizes[-1]):
        return f"learns next to nothing here at {sizes[-1]:g} people"
    if checks.netcs_lead(evidence, sizes[-1]).verdict != "holds":
        return f"is not clearly ahead even at {sizes[-1]:g} people"
    for large, small in pairwise(reversed(sizes)):
        if leads[small] <= 0:
            size = small * math.pow(large / small, leads[small] / (leads[small] - leads[large]))
            return f"overtakes the baseline at about {round(size, -1):g} people"
    return f"is ahead from {sizes[0]:g} people on"
