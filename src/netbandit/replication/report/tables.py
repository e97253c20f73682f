"""Format the report's tables as rows of text."""

from dataclasses import dataclass

import pandas as pd

from netbandit.replication.conditions import LEARNED
from netbandit.replication.looks import label, setting_label, short_label, symbol
from netbandit.replication.paper import ALGORITHMS, BASELINE, PROPOSED
from netbandit.replication.results import Results, empty_box_share, select

_PHONE_CHARACTERS = 44
_EXPERIMENTS = {"main": "Figure 1", "villages": "The villages"}


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    text_columns: int = 1  # the rest hold numbers

    @property
    def fits_a_phone(self) -> bool:
        """Tell whether the table is narrow enough for a phone, or its rows become lists."""
        widths = [
            max(map(len, [*name.split(), *cells]), default=0)
            for name, *cells in zip(self.header, *self.rows, strict=True)
        ]
        return sum(widths) + 2 * len(widths) <= _PHONE_CHARACTERS


def all_tables(data: dict[str, pd.DataFrame], results: dict[str, Results]) -> dict[str, Table]:
    """Return, by name, each table whose data this run has."""
    makers = {
        "table1": bounds_table,
        "table2": villages_table,
        "rates": rates_table,
        "growth": growth_table,
        "scaling": scaling_table,
        "solver_check": solvers_table,
    }
    tables = {name: make(data[name]) for name, make in makers.items() if name in data}
    if "rate_tests" in data:
        for constants, tests in data["rate_tests"].groupby("constants"):
            tables[f"{constants}_rate_tests"] = rate_tests_table(tests)
    pairs = select(data["comparisons"], other=BASELINE)
    scaling = select(pairs, experiment="scaling", setting="tuned")
    shown = [pairs[pairs["experiment"] == name] for name in ("main", "cited_radius")]
    if len(pairs := pd.concat([*shown, scaling])):
        tables["against_baseline"] = against_baseline_table(pairs)
    for name in {"main", "beyond_main"} & set(results):
        tables[name] = final_regret_table(results[name].runs)
    if "beyond" in data and len(ours := select(data["beyond"], policy="thompson-fs")):
        of_paper = ours["rival"].isin(ALGORITHMS)
        tables["comparison"] = comparison_table(ours[of_paper])
        if not of_paper.all():
            tables["rivals"] = comparison_table(ours[~of_paper])
    if "wrong" in results:
        tables["wrong"] = wrong_model_table(results["wrong"].runs)
    return tables


def number(value: float) -> str:
    return "" if pd.isna(value) else f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


def interval(estimate: float, lower: float, upper: float) -> str:
    exact = pd.isna(lower) or lower == upper
    return number(estimate) + (f" [{number(lower)}, {number(upper)}]" if not exact else "")


def bounds_table(table: pd.DataFrame) -> Table:
    """Show Table 1: what each algorithm knows, and its two bounds with their values."""
    rows = []
    for row in table.itertuples():
        upper = (
            f"{row.upper_rate} = {number(row.upper_value)} †" if row.upper_constant_open else "none"
        )
        rows.append(
            [row.algorithm, row.knows, upper, f"{row.lower_rate} = {number(row.lower_value)}"]
        )
    return Table(["Algorithm", "Knows", "Upper bound", "Lower bound"], rows, text_columns=4)


def villages_table(table: pd.DataFrame) -> Table:
    """Show Table 2."""
    rows = [
        [name.capitalize(), *(f"{value:.6g}" for value in row)]
        for name, row in table.set_index("statistic").round(4).iterrows()
    ]
    return Table([name.capitalize() for name in table.columns], rows)


def _policy_name(policy: str) -> str:
    return "Random play" if policy == "uniform" else short_label(policy)


def _exponent(estimate: float, lower: float, upper: float) -> str:
    return f"{estimate:z.2f}" + (f" [{lower:z.2f}, {upper:z.2f}]" if pd.notna(lower) else "")


def rates_table(table: pd.DataFrame) -> Table:
    """Show each policy's fitted exponents beside those of Table 1."""
    rows = []
    for policy, of_policy in table.groupby("policy", sort=False):
        cells = [_exponent(row.exponent, row.lower, row.upper) for row in of_policy.itertuples()]
        rows.append(
            [
                _policy_name(policy),
                *cells,
                ", ".join(map("{:.2f}".format, of_policy["table_1"].dropna())),
            ]
        )
    variables = [f"Exponent in {symbol(name)}" for name in table["variable"].unique()]
    return Table(["Policy", *variables, "Table 1"], rows)


def rate_tests_table(table: pd.DataFrame) -> Table:
    """Show each test of a bound, with its verdict and the exponent that is left over."""
    rows = [
        [
            _policy_name(row.policy) + (" (a control)" if row.is_control else ""),
            short_label(row.bound),
            symbol(row.variable),
            row.verdict + (" (exploratory)" if row.exploratory else ""),
            f"{row.exponent:z.2f}",
            _exponent(row.excess, row.lower, row.upper) + ("" if pd.isna(row.note) else " *"),
        ]
        for row in table.itertuples()
    ]
    return Table(["Policy", "Bound of", "Varied", "Verdict", "Exponent", "Left over"], rows, 4)


def against_baseline_table(table: pd.DataFrame) -> Table:
    """Show each proposed algorithm minus the baseline, in points of random play's regret."""
    rows = []
    table = table.drop_duplicates(["setting", "size", "policy"])
    for (setting, size), point in table.groupby(["setting", "size"], sort=False):
        gaps = point.set_index("policy")[["difference", "lower", "upper"]]
        gaps = (100 * gaps / point["mean_uniform_regret"].iloc[0]).round(1)
        cells = [interval(*gaps.loc[policy]) if policy in gaps.index else "" for policy in PROPOSED]
        rows.append([setting_label(setting), f"{size:g}", *cells])
    return Table(["Version", "People", *map(short_label, PROPOSED)], rows)


def growth_table(table: pd.DataFrame) -> Table:
    """Show how fast regret grows over long horizons with the experiments' own constants."""
    rows = [
        [
            setting_label(row.setting),
            short_label(row.policy),
            _exponent(row.exponent, row.lower, row.upper),
            f"{row.final_share:.0%}",
        ]
        for row in table.itertuples()
    ]
    last = f"Share of random play's regret at T = {table['longest'].max():,}"
    return Table(["Version", "Algorithm", "Exponent in T", last], rows, text_columns=2)


def scaling_table(table: pd.DataFrame) -> Table:
    """Show each policy's slope in the size, starred where it ends near random play's regret."""
    settings = list(table["setting"].unique())
    cells = {}
    for row in table[table["size"] == table["size"].max()].itertuples():
        star = " *" if row.per_person > LEARNED * row.random_per_person else ""
        cells[row.policy, row.setting] = (
            _exponent(row.slope, row.slope_lower, row.slope_upper) + star
        )
    rows = [
        [short_label(policy), *(cells.get((policy, setting), "") for setting in settings)]
        for policy in table["policy"].unique()
    ]
    return Table(["Slope", *map(setting_label, settings)], rows)


def solvers_table(table: pd.DataFrame) -> Table:
    """Show the gaps between our solvers and the reference ones."""
    rows = []
    for row in table.itertuples():
        gaps = [f"{row.share_as_good:.0%}", f"{row.mean_gap:z.2%}", f"{row.largest_gap:z.2%}"]
        against = row.reference if row.problems else f"{row.reference}. {row.note}"
        counts = [str(row.size), str(row.problems)]
        rows.append([row.ours, against, *counts, *(gaps if row.problems else [""] * 3)])
    header = ["Our solver", "Against", "People", "Problems", "As good in", "Mean gap", "Largest"]
    return Table(header, rows, text_columns=2)


def final_regret_table(runs: pd.DataFrame) -> Table:
    """Show each policy's final regret under each setting, and how often the baseline replayed."""
    settings = list(runs["setting"].unique())
    rows = []
    for policy, of_policy in runs.groupby("policy", sort=False):
        cells = [_regret_cell(select(of_policy, setting=setting)) for setting in settings]
        rows.append([label(policy), *cells])
    empty = [empty_box_share(select(runs, setting=setting)) for setting in settings]
    if any(share > 0 for share in empty):
        shares = [f"{share:.1%}" if share > 0 else "" for share in empty]
        rows.append(["Rounds in which the baseline replays an old action", *shares])
    return Table(["Algorithm", *map(setting_label, settings)], rows)


def wrong_model_table(runs: pd.DataFrame) -> Table:
    """Show each policy's final regret for each way in which the model is wrong."""
    policies = list(runs["policy"].unique())
    rows = [
        [title, *(_regret_cell(select(of_point, policy=policy)) for policy in policies)]
        for title, of_point in runs.groupby("value", sort=False)
    ]
    return Table(["What is wrong", *map(label, policies)], rows)


def comparison_table(table: pd.DataFrame) -> Table:
    """Show Thompson-FS at each point against the closest of these rivals under any setting."""
    rows = []
    for (name, value), point in table.groupby(["experiment", "value"], dropna=False, sort=False):
        closest = point.loc[point["lead"].idxmin()]
        behind = "behind" if (point["upper"] < 0).any() else "unclear"
        outcome = "ahead" if (point["lower"] > 0).all() else behind
        rows.append(
            [
                _EXPERIMENTS.get(name, name) if pd.isna(value) else f"{symbol(name)} = {value:g}",
                outcome + (" (no rival gains 10%)" if point["rival_share"].min() > LEARNED else ""),
                f"{short_label(closest['rival'])} ({setting_label(closest['setting'])})",
                f"{closest['rival_share']:.1%}",
                f"{closest['policy_share']:.1%}",
                interval(*(round(100 * closest[key], 1) for key in ("lead", "lower", "upper"))),
            ]
        )
    header = [
        "Experiment",
        "Thompson-FS is",
        "Closest rival",
        "Rival",
        "Thompson-FS",
        "Lead, in points",
    ]
    return Table(header, rows, text_columns=3)


def _regret_cell(runs: pd.DataFrame) -> str:
    """Format the mean regret, its standard error and its share of random play's."""
    if runs.empty:
        return ""
    regret = runs["regret"]
    share = regret.mean() / runs["uniform_regret"].mean()
    error = f" ± {number(regret.sem())}" if len(regret) > 1 else ""
    return f"{number(regret.mean())}{error} ({share:.1%})"
