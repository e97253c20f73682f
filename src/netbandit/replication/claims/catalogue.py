"""List the paper's claims: where each stands, what it says in our words, and how it is checked."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from netbandit.replication.claims import checks, notes
from netbandit.replication.claims.evidence import Evidence
from netbandit.replication.conditions import Condition
from netbandit.replication.paper import MAIN_IDEA


class Claim(NamedTuple):
    source: str
    place: str
    statement: str
    paraphrase: str
    check: Callable[[Evidence], checks.Conditions]
    note: Callable[[Evidence, list[Condition]], str] = lambda *_: ""
    against_baseline: bool = False
    against_nse_fs: bool = False


MAIN_IDEA_CLAIM = 16  # its verdict with equal tuning is shown beside the others
RATES = 18  # judged in a study of its own, and not under each setting
_FIGURE_1 = "Section 5.1, on Figure 1"
_FIGURE_2 = "Section 5.1, on Figure 2"
_FIGURE_4 = "The last appendix, on Figure 4"
_FIGURE_5 = "The last appendix, on Figure 5"
_CLAIMS = [
    Claim(
        "Table 2",
        "Section 5.2, Table 2",
        "The ten village statistics are as printed",
        "The 74 villages have the printed mean, median, spread and range of size and of sparsity.",
        checks.table2_matches,
    ),
    Claim(
        "Figure 1",
        _FIGURE_1,
        "The baseline is worst at all times",
        "From the first round to the last, no method has more regret than the one that ignores "
        "the network.",
        checks.baseline_worst_throughout,
        against_baseline=True,
    ),
    Claim(
        "Figure 1",
        _FIGURE_1,
        "NETC beats the baseline; NSE and NSE-FS beat NETC",
        "NETC has less regret than the baseline, and the two methods that know something of the "
        "network have less still.",
        partial(checks.papers_order, experiment="main"),
        against_baseline=True,
    ),
    Claim(
        "Figure 1",
        _FIGURE_1,
        "NSE and NSE-FS end close together",
        "By the last round it makes almost no difference whether the network is known in part or "
        "in full.",
        checks.structure_aware_coincide,
    ),
    Claim(
        "Figure 1",
        _FIGURE_1,
        "The lead of NSE and NSE-FS over the baseline keeps growing",
        "The longer the run, the further the baseline falls behind NSE and NSE-FS.",
        checks.gap_grows,
        against_baseline=True,
    ),
    Claim(
        "Figure 2",
        _FIGURE_2,
        "NETC's regret per person does not depend on the number of people",
        "Between 100 and 900 people, NETC's regret per person hardly changes.",
        checks.netc_flat_in_size,
        notes.low_noise_for_netc,
    ),
    Claim(
        "Figure 2",
        _FIGURE_2,
        "With more people, NSE and NSE-FS rise slowly from below NETC, and then level off",
        "In small populations NSE and NSE-FS cost less per person than NETC. Their cost then "
        "creeps up with the population, and stops rising.",
        checks.structure_aware_level_off,
    ),
    Claim(
        "Figure 3",
        "Section 5.2, on Figure 3",
        "The order of claim 3 also holds on the villages",
        "On real village networks the four methods compare as they do on random ones.",
        partial(checks.papers_order, experiment="villages"),
        against_baseline=True,
    ),
    Claim(
        "Figure 4",
        _FIGURE_4,
        "Stronger effects lower the regret itself, not just its share",
        "For every method, larger effects mean less regret, counted absolutely.",
        checks.regret_falls_with_signal,
    ),
    Claim(
        "Figure 4",
        _FIGURE_4,
        "With faint effects (β = 0.01) the four are alike",
        "When effects are very faint, the choice of method matters little.",
        checks.alike_when_faint,
        against_baseline=True,
    ),
    Claim(
        "Figure 4",
        _FIGURE_4,
        "With strong effects (β = 0.2 and 0.5) NETC is no worse than NSE and NSE-FS",
        "When effects are strong, NETC can do as well as the methods that know the network, or "
        "better.",
        checks.netc_catches_up,
        notes.low_noise_for_netc,
        against_nse_fs=True,
    ),
    Claim(
        "Figure 5",
        _FIGURE_5,
        "With few links (s = 5) the four are alike",
        "With about five links a person, all four methods do about equally well.",
        checks.alike_when_sparse,
        notes.when_sparse,
        against_baseline=True,
    ),
    Claim(
        "Figure 5",
        _FIGURE_5,
        "Denser networks cost the baseline most",
        "As people get more links, regret rises faster for the baseline than for any other.",
        checks.baseline_grows_fastest,
        against_baseline=True,
    ),
    Claim(
        "Figure 5",
        _FIGURE_5,
        "With many links (s = 50) NSE-FS has the least regret",
        "In the densest network NSE-FS gains most, which shows what knowing the links is worth.",
        checks.full_support_best_when_dense,
        notes.unused_support,
        against_baseline=True,
    ),
    Claim(
        "Sections 3 and 4.1",
        "Sections 3 and 4.1, Theorems 1 and 2",
        "On effects built to be hard, no policy has less regret than the lower bound",
        "For each network there are effects on which any policy must have at least a certain "
        "regret, and more if it sees only the sum of the outcomes.",
        checks.lower_bounds_stand,
        notes.hardly_fails,
    ),
    Claim(
        "The main idea",
        "Section 5.1, after Figure 2",
        "Regret per person rises with the baseline, and faster than with the other three",
        f"Apart from logarithms, {MAIN_IDEA}.",
        checks.baseline_scales_worst,
        notes.weaker_than_the_paper,
        against_baseline=True,
    ),
    Claim(
        "Section 4",
        "The end of Section 4, after Theorem 5",
        "NETC beats the baseline once there are enough people",
        "NETC does better than the baseline while T < d³.",
        checks.netc_wins_when_large,
        notes.crossing,
        against_baseline=True,
    ),
    Claim(
        "Table 1",
        "Table 1, and Theorems 3 to 5 in Section 4",
        "Worst-case regret grows no faster than the upper bounds",
        "Apart from logarithms, regret grows at most like d√(sT) for NSE-FS, ds√T for NSE and "
        "d(sT)^(2/3) for NETC, when everybody affects s people.",
        checks.rates_within_bounds,
        notes.two_rate_tests,
    ),
    Claim(
        "Introduction",
        "Section 1.1, the third contribution",
        "Each proposed algorithm beats the baseline",
        "In simulations and on the villages, the proposed methods do better than one that "
        "ignores the network.",
        checks.each_beats_the_baseline,
        notes.with_villages_apart,
        against_baseline=True,
    ),
]
CLAIMS = dict(enumerate(_CLAIMS, start=1))
