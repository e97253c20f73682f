"""Define the shape of the config, and refuse unknown keys and impossible values."""

from functools import cached_property
from math import prod
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from netbandit.basics.limits import LIMITS
from netbandit.basics.mappings import merged, section_at
from netbandit.basics.sections import Count, Entries, NonNegative, Positive, Section, Seed
from netbandit.basics.validation import unknown_name
from netbandit.errors import InputError
from netbandit.policies.registry import POLICIES
from netbandit.replication import paper
from netbandit.replication.config.experiment import Experiment, Name, Runs
from netbandit.replication.looks import Style
from netbandit.replication.villages.catalogue import CATALOGUE
from netbandit.simulation.settings import Constants, Defaults, Setting, with_inheritance

Size = Annotated[int, Field(ge=2, le=LIMITS["people"])]
Grids = Entries[str, Entries[str, Annotated[list[Any], Field(min_length=1)]]]  # policy, option
Names = Annotated[
    list[Name], BeforeValidator(lambda names: names.split(",") if isinstance(names, str) else names)
]

_SHORT_HORIZON = 1000
_FIGURES_OF_OUR_OWN = {"rates", "league", "beyond", "settings_steps", "lower_bounds"}


class Variant(Section):
    policy: str
    options: dict[str, Any] = {}


class Winner(Section):
    """A Winner has the constants that a search found. They count as given, at exactly its point."""

    policy: str
    options: dict[str, Any]
    point: dict[str, Any]  # as `ExperimentPoint.as_dict` gives it
    variant: str = ""
    code: str = ""  # stored files have it; it decides nothing
    experiment: str = ""
    setting: str = ""


class Villages(Section):
    search: list[str]
    download: bool
    download_to: str
    archive_urls: list[str]
    file_urls: list[str]
    simulate: Annotated[list[int], Field(min_length=1)] | None = None  # all if unset


def _require_equal_sizes(grids: Grids) -> None:
    """Refuse grids that would give one policy more candidates than a built-in one has."""
    counts = {policy: prod(map(len, grid.values())) for policy, grid in grids.items()}
    ours = {count for policy, count in counts.items() if policy in POLICIES}
    if ours and ours != {max(counts.values())}:
        raise ValueError(
            "the grids of the built-in policies must have as many candidates, and no other grid "
            f"may have more, but they have {counts}"
        )


class Tuning(Section):
    setting: Name
    seed: Seed
    runs: Runs
    policies: Annotated[list[str], Field(min_length=1)] | None = None  # to search; else all
    experiments: Names = []  # whose points are searched; else those of the setting `tuned`
    villages: list[int] = []
    grids: Grids

    @model_validator(mode="after")
    def _is_even_handed(self) -> Self:
        _require_equal_sizes(self.grids)
        return self


class ExactHorizons(Section):
    solver: Literal["gurobi", "enumeration"]
    size: Count
    sparsity: NonNegative
    runs: Runs
    setting: Name | None = None  # that of `tuning` if unset
    horizon: Count | None = None


class SolverStudy(Section):
    horizons: Entries[Name, ExactHorizons]
    states: Runs
    time_limit: Positive


class SharpRates(Section):
    """SharpRates sets up the test of the rates with the best constants."""

    size: Count
    sparsity: Count
    horizon: Annotated[int, Field(ge=64)]
    measured_columns: Runs  # at each point, over all its runs
    sizes: Annotated[list[Count], Field(min_length=2)]
    columns: Annotated[list[Count], Field(min_length=2)]

    @model_validator(mode="after")
    def _points_exist(self) -> Self:
        if any(self.size % count or count < self.sparsity for count in [*self.columns, self.size]):
            raise ValueError("each of columns must divide the size, and be at least the sparsity")
        if min(self.sizes) < self.sparsity:
            raise ValueError("each of sizes must be at least the sparsity")
        return self


class Rates(Section):
    setting: Name
    runs: Annotated[Runs, Field(ge=2)]
    size: Count
    sparsity: Count
    horizons: Entries[Literal["netc", "nse", "nse-fs", "linucb", "uniform"], Count]
    factors: Entries[
        Literal["horizon", "size", "sparsity"], Annotated[list[Positive], Field(min_length=2)]
    ]
    sharp: SharpRates | None = None

    @model_validator(mode="after")
    def _points_exist(self) -> Self:
        sizes = [round(factor * self.size) for factor in self.factors.get("size", [1])]
        links = [round(factor * self.sparsity) for factor in self.factors.get("sparsity", [1])]
        if min(links) < 1 or max(links) > self.size or min(sizes) < self.sparsity:
            raise ValueError("at every point the sparsity must lie between 1 and the size")
        return self


class SolverCheck(Section):
    sizes: Annotated[list[Size], Field(min_length=1)]
    states: Runs
    lasso_rows: Annotated[Count, Field(le=paper.POINT["size"])]


class LeagueSearch(Section):
    seed: Seed
    share_of_runs: Annotated[float, Field(gt=0, le=10)]
    grids: Grids
    short_grids: Grids = {}

    def grids_for(self, horizon: int) -> Grids:
        """Return the grids for a case of this horizon. A short one has values of its own."""
        short = self.short_grids if horizon <= _SHORT_HORIZON else {}
        return {policy: grid | short.get(policy, {}) for policy, grid in self.grids.items()}

    @model_validator(mode="after")
    def _is_even_handed(self) -> Self:
        _require_equal_sizes(self.grids)
        _require_equal_sizes(self.grids_for(1))
        return self


class League(Section):
    version: Count
    policies: list[str]
    newcomers: list[str] = []
    against: str | None = None  # the policy that each lead is measured on; else the best other
    only: Annotated[Names, Field(min_length=1)] | None = None  # of the cases
    every_case: Experiment | None = Field(None, exclude=True)  # the loader writes it out
    cases: Entries[Name, Experiment]
    search: LeagueSearch

    @property
    def players(self) -> list[str]:
        """List who plays. Newcomers who are set against one policy need no others."""
        rival = [self.against] if self.against else []
        others = rival if rival and self.newcomers else [*self.policies, *rival]
        return list(dict.fromkeys([*others, *self.newcomers]))


class Config(Defaults):
    preset: Name
    presets: dict[str, "Config"] = Field({}, exclude=True)  # layers, which the loader merges
    only: Names | None = None
    runs_per_job: Count | None = None
    villages: Villages
    settings: dict[Name, Setting]
    variants: Entries[Name, Variant] = {}
    winners: Entries[str, Winner] = {}
    experiments: Entries[Name, Experiment]
    studies: Entries[Name, Experiment] = {}
    tuning: Tuning
    solver_study: SolverStudy
    rates: Rates
    solver_check: SolverCheck
    league: League
    style: Style = Style()
    _user_values: dict[str, Any] = PrivateAttr({})  # the values that the user gave

    def given_by_user(self, values: dict[str, Any]) -> Self:
        """Record which values the user gave, since those beat all others."""
        self._user_values = values
        return self

    @property
    def user_values(self) -> dict[str, Any]:
        return self._user_values

    @cached_property
    def user_settings(self) -> dict[str, Constants]:
        """Return the part of each setting's constants that the user gave."""
        given = {name: section_at(self._user_values, "settings", name) for name in self.settings}
        return {
            name: Constants(**{key: values.get(key) for key in Constants.model_fields})
            for name, values in with_inheritance(given).items()
        }

    def user_options(self, name: str, policy: str) -> dict[str, Any]:
        """Return the part of a policy's options in an experiment that the user gave."""
        shared = (
            section_at(self._user_values, "league", "every_case")
            if name in self.league_cases
            else {}
        )
        return section_at(
            merged(shared, section_at(self._user_values, *self.key_of(name).split("."))),
            "options",
            policy,
        )

    @property
    def identity(self) -> list[Any]:
        """Return all that tells this config from another, the order under `vary` included."""
        in_order = repr([experiment.vary for experiment in self.selected.values()])
        return [self.model_dump(), self._user_values, in_order]

    @property
    def names_own_files(self) -> bool:
        """Tell whether any run may depend on more than the config and the package."""
        entries = self.selected | self.league_cases
        return ".py:" in repr(self).lower() or any(
            experiment.reads_files for experiment in entries.values()
        )

    def lineage(self, policy: str) -> list[str]:
        """List the policy behind a name, and then each variant on the way to that name."""
        names = [policy]
        while variant := self.variants.get(names[0]):
            if variant.policy in names:
                raise InputError(f"variants.{names[0]}: {variant.policy!r} closes a circle")
            names.insert(0, variant.policy)
        return names

    def base(self, policy: str) -> str:
        """Return the policy that a variant stands for. Any other name stands for itself."""
        return self.lineage(policy)[0]

    def villages_of(self, experiment: Experiment) -> list[int]:
        return experiment.villages or self.villages.simulate or list(CATALOGUE)

    def key_of(self, name: str) -> str:
        """Return an experiment's dotted key in the config, for a message."""
        if name in self.league_cases:
            return f"league.cases.{name.removeprefix('league_')}"
        return f"{'experiments' if name in self.experiments else 'studies'}.{name}"

    def wants(self, name: str) -> bool:
        """Tell whether `only` lets this experiment or study run."""
        return not self.only or name in self.only

    def experiment(self, name: str) -> Experiment:
        """Return a selected experiment or a case of the league, and refuse any other name."""
        experiment = self.selected.get(name) or self.league_cases.get(name)
        if experiment is None:
            known = unknown_name("experiment", name, self.selected)
            raise InputError(f"the target needs what `only` or the config leaves out: {known}")
        return experiment

    @cached_property
    def league_cases(self) -> dict[str, Experiment]:
        """Return the league's cases as experiments, each with the policies that can play it."""
        league = self.league
        playing = {
            name: [policy for policy in league.players if case.can_be_played_by(self.base(policy))]
            for name, case in league.cases.items()
            if name in (league.only or league.cases)
        }
        return {
            f"league_{name}": league.cases[name].model_copy(update={"policies": policies})
            for name, policies in playing.items()
            if policies
        }

    @property
    def players(self) -> list[str]:
        """List every policy that any experiment, study or case of the league has."""
        entries = self.experiments | self.studies | self.league_cases
        return list(
            dict.fromkeys(
                policy for experiment in entries.values() for policy in experiment.policies
            )
        )

    @cached_property
    def selected(self) -> dict[str, Experiment]:
        """Return the experiments and studies to run, by name."""
        everything = self.experiments | self.studies
        return {name: experiment for name, experiment in everything.items() if self.wants(name)}

    @property
    def judged_settings(self) -> list[str]:
        """List the settings of the paper's experiments, under which the claims are judged."""
        papers = [experiment for name, experiment in self.experiments.items() if name in paper.RUNS]
        return list(
            dict.fromkeys(setting for experiment in papers for setting in experiment.settings)
        )

    @property
    def judged_traits(self) -> dict[str, list[str]]:
        """Return, for each judged setting, the traits that its verdicts must be read with."""
        traits = {}
        for name in self.judged_settings:
            setting = self.settings[name]
            has_trait = {
                "tuned": setting.tuned,
                "quiet_netc": setting.noise_scales.get("netc", 1) < 1,
                "april_netc": setting.policies.get("netc", {}).get("actions") == "interval",
                "unused_support": setting.policies.get("nse-fs", {}).get("rule") == "ridge",
            }
            traits[name] = [trait for trait, present in has_trait.items() if present]
        return traits

    @property
    def figure_1(self) -> Experiment | None:
        """Return Figure 1's experiment, if it is on random networks as Table 1 needs."""
        main = self.selected.get("main")
        return main if main and not main.effects and main.networks == ["random"] else None

    @cached_property
    def figures(self) -> dict[str, str]:
        """Return the experiment that each figure draws, by the figure's file name."""
        drawn = {
            name: experiment
            for name, experiment in self.selected.items()
            if experiment.plot != "none"
        }
        return {experiment.figure or name: name for name, experiment in drawn.items()}

    @cached_property
    def measure_figures(self) -> dict[str, str]:
        """Return the experiment that each figure of a measure draws, by the figure's file name."""
        return {
            f"{stem}_{measure}": name
            for stem, name in self.figures.items()
            for measure in self.selected[name].measure_names
        }

    @property
    def overviews(self) -> dict[str, list[str]]:
        """Return the experiments that each overview figure draws, by the figure's name."""
        overviews: dict[str, list[str]] = {}
        for name, experiment in self.selected.items():
            if experiment.overview:
                overviews.setdefault(experiment.overview, []).append(name)
        return overviews

    def figure_stems(self, *names: str) -> list[str]:
        """Return SETTING/FIGURE for each of these experiments under each of its settings."""
        known = self.experiments | self.studies
        drawn = {name: known[name] for name in names if name in known}
        return [
            f"{setting}/{experiment.figure or name}"
            for name, experiment in drawn.items()
            for setting in experiment.settings
        ]

    def measure_stems(self, *names: str) -> list[str]:
        """Return SETTING/FIGURE_MEASURE for each setting and measure of these experiments."""
        return [
            f"{setting}/{stem}"
            for stem, name in self.measure_figures.items()
            if name in names
            for setting in self.selected[name].settings
        ]

    @cached_property
    def on_villages(self) -> set[str]:
        """Return the names of the experiments and cases that need the village data."""
        entries = self.selected | self.league_cases
        return {name for name, experiment in entries.items() if "villages" in experiment.networks}

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        """Refuse two entries that would write to the same file."""
        for name in (f"league_{case}" for case in self.league.cases):
            if name in self.experiments or name in self.studies:
                raise ValueError(f"{name}: is the name of a case of the league; choose another")
        owners: dict[str, str] = {}
        for name, experiment in self.selected.items():
            figure = (experiment.figure or name).lower()
            if experiment.overview in _FIGURES_OF_OUR_OWN:
                raise ValueError(f"{name}: another figure has the name {experiment.overview}")
            if experiment.plot == "none":
                continue
            endings = ["", "_constants", *(f"_{measure}" for measure in experiment.measure_names)]
            for stem in (figure + ending.lower() for ending in endings):
                if owners.setdefault(stem, name) != name:
                    raise ValueError(f"{owners[stem]} and {name} both draw {stem}")
        return self

    def folder(self, root: str) -> str:
        """Return the output folder under `root`. Only the full preset writes to its top."""
        return root if self.preset == "full" else f"{root}/{self.preset}"
