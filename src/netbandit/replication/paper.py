"""These facts are printed in the paper. Results are labelled and judged against them."""

CITATION = (
    'Wang, Bastani, Bastani and Ren (2026), "Learning to target with network interference", '
    "arXiv:2605.27794"
)
# The paper states it after Figure 2, up to logarithms. All our pages use this one wording.
MAIN_IDEA = (
    "as the population grows, regret per person stays bounded with the three proposed algorithms "
    "and keeps rising with the baseline"
)
ALGORITHMS = ("linucb", "netc", "nse", "nse-fs")
BASELINE, *PROPOSED = ALGORITHMS
POINT = {"size": 100, "sparsity": 20, "signal": 0.1, "horizon": 20_000}
RUNS = {"main": 200, "size": 100, "villages": 5, "signal": 100, "sparsity": 100}
SWEEPS = {
    "size": tuple(range(100, 1000, 100)),
    "signal": (0.01, 0.05, 0.1, 0.15, 0.2, 0.5),
    "sparsity": (5, 10, 15, 20, 25, 50),
}
TABLE_2 = {
    "individuals": {"mean": 199.31, "median": 191.0, "std": 59.87, "min": 77.0, "max": 356.0},
    "sparsity": {"mean": 0.20, "median": 0.18, "std": 0.07, "min": 0.10, "max": 0.37},
}
# Table 1's exponents: of the upper bounds, and for the baseline of the lower bound.
RATES = {
    "nse-fs": {"horizon": 1 / 2, "size": 1.0, "sparsity": 1 / 2},
    "nse": {"horizon": 1 / 2, "size": 1.0, "sparsity": 1.0},
    "netc": {"horizon": 2 / 3, "size": 1.0, "sparsity": 2 / 3},
    "linucb": {"horizon": 1 / 2, "size": 3 / 2, "sparsity": 0.0},
}
