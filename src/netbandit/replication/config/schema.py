"""The shape of the config. Unknown keys and impossible values are refused."""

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
from netbandit.replication.claims import paper
from netbandit.replication.config.experiment import Experiment, Name, Runs
from netbandit.replication.config.looks import Style
from netbandit.replication.villages.files import CATALOGUE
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
    """The constants that a search found, which count as given at exactly their own point."""

    policy: str
    options: dict[str, Any]
    point: dict[str, Any]  # as `Place.site` gives it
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
    """The test of the rates with the best constants."""

    size: Count
    sparsity: Count
    horizon: Annotated[int, Field(ge=64)]
    measured_columns: Runs  # at each point, over all its runs
    sizes: Annotated[list[Count], Field(min_length=2)]
    columns: Annotated[list[Count], Field(min_length=2)]

    @model_validator(mode="after")
    def _points_exist(self) -> Self:
        if any(self.size % each or each < self.sparsity for each in [*self.columns, self.size]):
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
        sizes, links = (
            [round(factor * centre) for factor in self.factors.get(name, [1])]  # type: ignore[call-overload]
            for name, centre in [("size", self.size), ("sparsity", self.sparsity)]
        )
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
        """Newcomers who are set against one policy need no others."""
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
    _own: dict[str, Any] = PrivateAttr({})  # the values that the user gave

    def given_by_user(self, own: dict[str, Any]) -> Self:
        self._own = own
        return self

    @property
    def user_values(self) -> dict[str, Any]:
        return self._own

    @cached_property
    def own_settings(self) -> dict[str, Constants]:
        """The part of each setting's constants that the user gave."""
        given = {name: section_at(self._own, "settings", name) for name in self.settings}
        return {
            name: Constants(**{key: each.get(key) for key in Constants.model_fields})
            for name, each in with_inheritance(given).items()
        }

    def own_options(self, name: str, policy: str) -> dict[str, Any]:
        """The part of an experiment's options that the user gave."""
        shared = section_at(self._own, "league", "every_case") if name in self.league_cases else {}
        return section_at(
            merged(shared, section_at(self._own, *self.place_of(name).split("."))),
            "options",
            policy,
        )

    @property
    def as_given(self) -> list[Any]:
        """All that tells this config from another."""
        in_order = repr([each.vary for each in self.selected.values()])
        return [self.model_dump(), self._own, in_order]

    @property
    def names_own_files(self) -> bool:
        """Whether any run may depend on more than the config and the package."""
        entries = self.selected | self.league_cases
        return ".py:" in repr(self).lower() or any(each.reads_files for each in entries.values())

    def lineage(self, policy: str) -> list[str]:
        """The policy behind a name, and then each variant on the way to that name."""
        names = [policy]
        while variant := self.variants.get(names[0]):
            if variant.policy in names:
                raise InputError(f"variants.{names[0]}: {variant.policy!r} closes a circle")
            names.insert(0, variant.policy)
        return names

    def base(self, policy: str) -> str:
        return self.lineage(policy)[0]

    def villages_of(self, experiment: Experiment) -> list[int]:
        return experiment.villages or self.villages.simulate or list(CATALOGUE)

    def place_of(self, name: str) -> str:
        """Of an experiment in the config, for a message."""
        if name in self.league_cases:
            return f"league.cases.{name.removeprefix('league_')}"
        return f"{'experiments' if name in self.experiments else 'studies'}.{name}"

    def wants(self, name: str) -> bool:
        """Whether `only` lets this experiment or study run."""
        return not self.only or name in self.only

    def experiment(self, name: str) -> Experiment:
        found = self.selected.get(name) or self.league_cases.get(name)
        if found is None:
            known = unknown_name("experiment", name, self.selected)
            raise InputError(f"the target needs what `only` or the config leaves out: {known}")
        return found

    @cached_property
    def league_cases(self) -> dict[str, Experiment]:
        """As experiments, each with all the policies that can play it."""
        league = self.league
        playing = {
            name: [each for each in league.players if case.can_be_played_by(self.base(each))]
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
        entries = self.experiments | self.studies | self.league_cases
        return list(dict.fromkeys(policy for each in entries.values() for policy in each.policies))

    @cached_property
    def selected(self) -> dict[str, Experiment]:
        """The experiments and studies to run."""
        everything = self.experiments | self.studies
        return {name: each for name, each in everything.items() if self.wants(name)}

    @property
    def judged_settings(self) -> list[str]:
        papers = [each for name, each in self.experiments.items() if name in paper.RUNS]
        return list(dict.fromkeys(setting for each in papers for setting in each.settings))

    @property
    def judged_traits(self) -> dict[str, list[str]]:
        """For each judged setting, what its verdicts must be read with."""
        traits = {}
        for name in self.judged_settings:
            setting = self.settings[name]
            found = {
                "tuned": setting.tuned,
                "quiet_netc": setting.noise_scales.get("netc", 1) < 1,
                "april_netc": setting.policies.get("netc", {}).get("actions") == "interval",
                "unused_support": setting.policies.get("nse-fs", {}).get("rule") == "ridge",
            }
            traits[name] = [trait for trait, present in found.items() if present]
        return traits

    @property
    def figure_1(self) -> Experiment | None:
        """If it is drawn on random networks, as Table 1 needs."""
        main = self.selected.get("main")
        return main if main and not main.effects and main.networks == ["random"] else None

    @cached_property
    def figures(self) -> dict[str, str]:
        """The experiment that each figure draws, by the figure's file name."""
        drawn = {name: each for name, each in self.selected.items() if each.plot != "none"}
        return {each.figure or name: name for name, each in drawn.items()}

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
        """The experiments that each draws."""
        found: dict[str, list[str]] = {}
        for name, each in self.selected.items():
            if each.overview:
                found.setdefault(each.overview, []).append(name)
        return found

    def figure_stems(self, *names: str) -> list[str]:
        """Each experiment's figure under each of its settings."""
        known = self.experiments | self.studies
        drawn = {name: known[name] for name in names if name in known}
        return [f"{s}/{each.figure or name}" for name, each in drawn.items() for s in each.settings]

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
        entries = self.selected | self.league_cases
        return {name for name, each in entries.items() if "villages" in each.networks}

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        for name in (f"league_{case}" for case in self.league.cases):
            if name in self.experiments or name in self.studies:
                raise ValueError(f"{name}: is the name of a case of the league; choose another")
        owners: dict[str, str] = {}
        for name, each in self.selected.items():
            figure = (each.figure or name).lower()
            if each.overview in _FIGURES_OF_OUR_OWN:
                raise ValueError(f"{name}: another figure has the name {each.overview}")
            endings = ["", "_constants", *(f"_{measure}" for measure in each.measure_names)]
            for stem in (figure + ending.lower() for ending in endings if each.plot != "none"):
                if owners.setdefault(stem, name) != name:
                    raise ValueError(f"{owners[stem]} and {name} both draw {stem}")
        return self

    def folder(self, root: str) -> str:
        """Only the full preset writes to the top of an output folder."""
        return root if self.preset == "full" else f"{root}/{self.preset}"
