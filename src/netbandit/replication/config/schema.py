"""The shape of the config. Unknown keys and impossible values are refused."""

from functools import cached_property
from math import prod
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from netbandit.basics.limits import LIMITS
from netbandit.basics.loading import is_outside
from netbandit.basics.mappings import at, merged
from netbandit.basics.validation import unknown_name
from netbandit.errors import InputError
from netbandit.networks.models import NETWORK_MODELS
from netbandit.policies.registry import obeys_budget, policy_class
from netbandit.replication.claims import paper
from netbandit.replication.config.looks import Style
from netbandit.replication.villages.files import CATALOGUE
from netbandit.simulation.scenario import HARD_KINDS
from netbandit.simulation.settings import (
    Constants,
    Count,
    Defaults,
    Entries,
    NonNegative,
    OptionsByPolicy,
    Point,
    Positive,
    Section,
    Seed,
    Setting,
    Text,
    with_inheritance,
)
from netbandit.worlds.registry import INTERACTIONS, world_address

# Names become file names.
Name = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_-]*$", max_length=60)]
Runs = Annotated[int, Field(ge=1, le=100_000)]
Size = Annotated[int, Field(ge=2, le=LIMITS["people"])]
Grids = Entries[str, Entries[str, Annotated[list[Any], Field(min_length=1)]]]  # policy, option
Names = Annotated[
    list[Name], BeforeValidator(lambda names: names.split(",") if isinstance(names, str) else names)
]

_SHORT_HORIZON = 1000
BUILT_IN_NETWORKS = ("random", "villages", *HARD_KINDS, *NETWORK_MODELS)
_READING_KEYS = {"directed", "format", "columns", "encoding", "tie_values", "relation"}


class Experiment(Section):
    title: Text = ""
    runs: Runs
    settings: Annotated[list[Name], Field(min_length=1)] = ["stated"]
    policies: Annotated[list[str], Field(min_length=1)] = ["linucb", "netc", "nse", "nse-fs"]
    network: str = "random"  # one of BUILT_IN_NETWORKS, a file, or FILE.py:function
    villages: Annotated[list[int], Field(min_length=1)] | None = None  # else `villages.simulate`
    options: OptionsByPolicy = {}  # on top of the setting's
    effects: str | None = None  # a file that gives X itself
    directed: bool = False
    format: str | None = None  # with the next four, how to read the file
    columns: str | list[str | int] | None = None
    encoding: str | None = None
    tie_values: str | list[str | float] | float | None = None
    relation: str | int | None = None
    point: Point
    vary: Annotated[Entries[str, list[Any]], Field(max_length=1)] = {}
    figure: Name | None = None  # the experiment's name if unset
    plot: Literal["curves", "final", "none"] = "curves"
    per_person: bool = False

    @property
    def varied(self) -> str | None:
        return next(iter(self.vary), None)

    @property
    def short_title(self) -> str:
        """Such as "Figure 2"; empty for any other title."""
        return self.title.split(":")[0] if self.title.startswith("Figure ") else ""

    @property
    def file(self) -> str | None:
        named = self.network in BUILT_IN_NETWORKS or is_outside(self.network)
        return self.effects or (None if named else self.network)

    def can_be_played_by(self, policy: str) -> bool:
        most, drawn = policy_class(policy).most_people, not self.file and self.network != "villages"
        fits = most is None or (drawn and self.point.size <= most)
        return fits and (self.point.budget is None or obeys_budget(policy))

    @property
    def reading(self) -> dict[str, Any]:
        """How to read `file`."""
        return self.model_dump(include=_READING_KEYS) | {"holds_effects": bool(self.effects)}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.effects and self.network != "random":
            raise ValueError("give network or effects, not both")
        for key, values in {"settings": self.settings, "policies": self.policies}.items():
            if len(set(values)) < len(values):
                raise ValueError(f"{key} names something twice")
        if any(not values for values in self.vary.values()):
            raise ValueError(f"vary.{self.varied} has no values")
        if self.villages and self.network != "villages":
            raise ValueError("villages: needs network: villages")
        for key in () if self.file else sorted(_READING_KEYS):
            if getattr(self, key) not in (None, False):
                raise ValueError(f"{key}: describes a file of network or effects")
        if self.plot == "final" and not self.vary:
            raise ValueError("plot: final needs something under vary")
        if self.varied in ("size", "sparsity") and (self.file or self.network == "villages"):
            raise ValueError(f"vary.{self.varied}: a given network fixes it")
        own_effects = self.network in HARD_KINDS or world_address(self.point.world) == INTERACTIONS
        if self.varied == "signal" and (self.effects or own_effects):
            raise ValueError("vary.signal: given effects fix it")
        return self


class Villages(Section):
    search: list[str]
    download: bool
    download_to: str
    archive_urls: list[str]
    file_urls: list[str]
    simulate: Annotated[list[int], Field(min_length=1)] | None = None  # all if unset


def _require_equal_sizes(grids: Grids) -> None:
    counts = {policy: prod(map(len, grid.values())) for policy, grid in grids.items()}
    if len(set(counts.values())) > 1:
        raise ValueError(f"every grid must have as many candidates, but they have {counts}")


class Tuning(Section):
    setting: Name
    seed: Seed
    runs: Runs
    policies: Annotated[list[str], Field(min_length=1)] | None = None  # to search; else all
    villages: list[int] = []
    grids: Grids

    @model_validator(mode="after")
    def _is_even_handed(self) -> Self:
        for policy in self.policies or []:
            if policy not in self.grids:
                raise ValueError(f"policies: {policy} has no entry under grids")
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

    def grid(self, policy: str, horizon: int) -> dict[str, list[Any]]:
        short = self.short_grids.get(policy, {}) if horizon <= _SHORT_HORIZON else {}
        return self.grids[policy] | short

    @model_validator(mode="after")
    def _is_even_handed(self) -> Self:
        _require_equal_sizes(self.grids)
        _require_equal_sizes({policy: self.grid(policy, 1) for policy in self.grids})
        return self


class League(Section):
    version: Count
    policies: list[str]
    newcomers: list[str] = []
    against: str | None = None  # the policy that each lead is measured on; else the best other
    only: Annotated[Names, Field(min_length=1)] | None = None  # of the cases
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
    only: Names | None = None
    runs_per_job: Count | None = None
    villages: Villages
    settings: dict[Name, Setting]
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

    @cached_property
    def own_settings(self) -> dict[str, Constants]:
        """The part of each setting's constants that the user gave."""
        given = {name: at(self._own, "settings", name) for name in self.settings}
        return {
            name: Constants(**{key: each.get(key) for key in Constants.model_fields})
            for name, each in with_inheritance(given).items()
        }

    def own_options(self, name: str, policy: str) -> dict[str, Any]:
        """The part of an experiment's options that the user gave."""
        shared = at(self._own, "league", "every_case") if name in self.league_cases else {}
        return at(merged(shared, at(self._own, *self.place_of(name).split("."))), "options", policy)

    @property
    def as_given(self) -> list[Any]:
        """All that tells this config from another."""
        return [self.model_dump(), self._own]

    @property
    def names_own_files(self) -> bool:
        """Whether any run may depend on more than the config and the package."""
        entries = self.selected | self.league_cases
        return ".py:" in repr(self).lower() or any(each.file for each in entries.values())

    def options_in(self, name: str | None, setting: str, policy: str, size: int) -> dict[str, Any]:
        """In an experiment. The user's values beat shipped ones, and then specific ones win."""
        each = self.experiment(name) if name else None
        on_villages = bool(each and each.network == "villages")
        place = None if on_villages or (each and each.file) else size, on_villages
        return (
            self.settings[setting].options(policy, *place)
            | (each.options.get(policy, {}) if each else {})
            | self.options(policy, *place)
            | self.own_settings[setting].options(policy, *place)
            | (self.own_options(name, policy) if name else {})
        )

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
            name: list(filter(case.can_be_played_by, league.players))
            for name, case in league.cases.items()
            if name in (league.only or league.cases)
        }
        return {
            f"league_{name}": league.cases[name].model_copy(update={"policies": policies})
            for name, policies in playing.items()
            if policies
        }

    @property
    def outside_policies(self) -> list[str]:
        entries = self.experiments | self.studies | self.league_cases
        named = (policy for each in entries.values() for policy in each.policies)
        return list(dict.fromkeys(filter(is_outside, named)))

    @property
    def tuning_villages(self) -> list[int]:
        """None, unless Figure 3 is to be played."""
        return self.tuning.villages if "villages" in self.selected else []

    @property
    def tuning_sizes(self) -> list[int]:
        """Those of the study `scaling`, but for the point's own."""
        sizes = self.selected["scaling"].vary.get("size", []) if "scaling" in self.selected else []
        return [int(size) for size in sizes if int(size) != self.point.size]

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
        return main if main and not main.file and main.network == "random" else None

    @cached_property
    def figures(self) -> dict[str, str]:
        """The experiment that each figure draws, by the figure's file name."""
        drawn = {name: each for name, each in self.selected.items() if each.plot != "none"}
        return {each.figure or name: name for name, each in drawn.items()}

    def figure_stems(self, *names: str) -> list[str]:
        """Each experiment's figure under each of its settings."""
        known = self.experiments | self.studies
        drawn = {name: known[name] for name in names if name in known}
        return [f"{s}/{each.figure or name}" for name, each in drawn.items() for s in each.settings]

    @cached_property
    def on_villages(self) -> set[str]:
        entries = self.selected | self.league_cases
        return {name for name, each in entries.items() if each.network == "villages"}

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        for name in (f"league_{case}" for case in self.league.cases):
            if name in self.experiments or name in self.studies:
                raise ValueError(f"{name}: is the name of a case of the league; choose another")
        owners: dict[str, str] = {}
        for name, each in self.selected.items():
            figure = (each.figure or name).lower()
            if each.plot != "none" and owners.setdefault(figure, name) != name:
                raise ValueError(f"{owners[figure]} and {name} both draw {figure}")
        return self

    def folder(self, root: str) -> str:
        """Only the full preset writes to the top of an output folder."""
        return root if self.preset == "full" else f"{root}/{self.preset}"
