"""The shape of the config. Unknown keys and impossible values are refused."""

from functools import cached_property
from math import prod
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from netbandit.replication import paper
from netbandit.simulation.settings import (
    NUMBER,
    Count,
    Defaults,
    NonNegative,
    Point,
    Positive,
    Section,
    Seed,
    Setting,
)

# Names become file names.
Name = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_-]*$", max_length=60)]
Runs = Annotated[int, Field(ge=1, le=100_000), NUMBER]

BUILT_IN_NETWORKS = ("random", "villages", "hard_summed", "hard_individual")


class Experiment(Section):
    title: str = ""
    runs: Runs
    settings: Annotated[list[Name], Field(min_length=1)] = ["stated"]
    policies: Annotated[list[str], Field(min_length=1)] = ["linucb", "netc", "nse", "nse-fs"]
    network: str = "random"  # one of BUILT_IN_NETWORKS, or a file
    effects: str | None = None  # a file that gives X itself
    directed: bool = False
    format: str | None = None  # with the next two, how to read the file
    columns: str | list[str | int] | None = None
    encoding: str | None = None
    point: Point
    vary: Annotated[dict[str, list[Any]], Field(max_length=1)] = {}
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
        return self.effects or (None if self.network in BUILT_IN_NETWORKS else self.network)

    @property
    def reading(self) -> dict[str, Any]:
        """How to read `file`."""
        how = self.model_dump(include={"directed", "format", "columns", "encoding"})
        return how | {"holds_effects": bool(self.effects)}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.effects and self.network != "random":
            raise ValueError("give network or effects, not both")
        for key, values in {"settings": self.settings, "policies": self.policies}.items():
            if len(set(values)) < len(values):
                raise ValueError(f"{key} names something twice")
        if any(not values for values in self.vary.values()):
            raise ValueError(f"vary.{self.varied} has no values")
        if self.plot == "final" and not self.vary:
            raise ValueError("plot: final needs something under vary")
        if self.varied in ("size", "sparsity") and (self.file or self.network == "villages"):
            raise ValueError(f"vary.{self.varied}: a given network fixes it")
        if self.varied == "signal" and (self.effects or self.network.startswith("hard_")):
            raise ValueError("vary.signal: given effects fix it")
        return self


class Villages(Section):
    search: list[str]
    download: bool
    download_to: str
    archive_urls: list[str]
    file_urls: list[str]
    simulate: Annotated[list[int], Field(min_length=1)] | None = None  # all if unset


class Tuning(Section):
    setting: Name
    seed: Seed
    runs: Runs
    grids: dict[str, dict[str, Annotated[list[Any], Field(min_length=1)]]]

    @model_validator(mode="after")
    def _is_even_handed(self) -> Self:
        counts = {policy: prod(map(len, grid.values())) for policy, grid in self.grids.items()}
        if len(set(counts.values())) > 1:
            raise ValueError(f"every grid must have as many candidates, but they have {counts}")
        return self


class ExactHorizons(Section):
    solver: Literal["gurobi", "enumeration"]
    size: Count
    sparsity: NonNegative
    runs: Runs
    setting: Name | None = None  # that of `tuning` if unset
    horizon: Count | None = None


class SolverStudy(Section):
    horizons: dict[Name, ExactHorizons]
    states: Count
    time_limit: Positive


class Config(Defaults):
    preset: Name
    only: list[Name] | None = None
    runs_per_job: Count | None = None
    villages: Villages
    settings: dict[Name, Setting]
    experiments: dict[Name, Experiment]
    studies: dict[Name, Experiment] = {}
    tuning: Tuning
    solver_study: SolverStudy

    @cached_property
    def selected(self) -> dict[str, Experiment]:
        """The experiments and studies to run."""
        everything = self.experiments | self.studies
        return {
            name: each for name, each in everything.items() if name in (self.only or everything)
        }

    @property
    def judged_settings(self) -> list[str]:
        papers = [each for name, each in self.experiments.items() if name in paper.RUNS]
        return list(dict.fromkeys(setting for each in papers for setting in each.settings))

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

    @model_validator(mode="after")
    def _figures_are_distinct(self) -> Self:
        owners: dict[str, str] = {}
        for name, each in self.selected.items():
            figure = (each.figure or name).lower()
            if each.plot != "none" and owners.setdefault(figure, name) != name:
                raise ValueError(f"{owners[figure]} and {name} both draw {figure}")
        return self

    def folder(self, root: str) -> str:
        """Only the full preset writes to the top of an output folder."""
        return root if self.preset == "full" else f"{root}/{self.preset}"
