"""The shape of the config. Unknown keys and impossible values are refused."""

from math import prod
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


_NUMBER = BeforeValidator(_not_a_flag)
# Names become file names and rule names.
Name = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_-]*$", max_length=60)]
Count = Annotated[int, Field(ge=1), _NUMBER]
Runs = Annotated[int, Field(ge=1, le=100_000), _NUMBER]
Seed = Annotated[int, Field(ge=0), _NUMBER]
Positive = Annotated[float, Field(gt=0), _NUMBER]
NonNegative = Annotated[float, Field(ge=0), _NUMBER]
Share = Annotated[float, Field(ge=0, le=1), _NUMBER]
OptionsByPolicy = dict[str, dict[str, Any]]

BUILT_IN_NETWORKS = ("random", "villages", "hard_summed", "hard_individual")


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)


class Point(Section):
    """One point of an experiment."""

    size: Count
    sparsity: NonNegative
    signal: Positive
    horizon: Count
    seed: Seed
    noise: Literal["normal", "student_t3"] = "normal"
    one_sign: bool = False
    missing_links: Share = 0.0
    false_links: Share = 0.0


class Setting(Section):
    description: str = ""
    change: str = ""  # from the setting that it extends; titles a panel of the `steps` study
    weak_factor: Share
    summed_noise: Literal["sqrt_d", "d"]
    noise_scales: dict[str, Positive] = {}  # by policy, where the world gives it other noise than 1
    tuned: bool = False  # its constants were searched at Figure 1's point, so it is no verdict
    policies: OptionsByPolicy = {}
    village_policies: OptionsByPolicy = {}


class Experiment(Section):
    title: str = ""
    runs: Runs
    settings: Annotated[list[Name], Field(min_length=1)] = ["stated"]
    policies: Annotated[list[str], Field(min_length=1)] = ["linucb", "netc", "nse", "nse-fs"]
    network: str = "random"  # one of BUILT_IN_NETWORKS, or a file
    effects: str | None = None  # a file that gives X itself
    directed: bool = False
    point: Point
    vary: Annotated[dict[str, list[Any]], Field(max_length=1)] = {}
    figure: Name | None = None  # the experiment's name if unset
    plot: Literal["curves", "final", "none"] = "curves"
    per_person: bool = False

    @property
    def varied(self) -> str | None:
        return next(iter(self.vary), None)

    @property
    def file(self) -> str | None:
        return self.effects or (None if self.network in BUILT_IN_NETWORKS else self.network)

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


class Config(Section):
    preset: Name
    only: list[Name] | None = None
    runs_per_job: Count | None = None
    memory_limit_gb: Positive
    point: Point
    villages: Villages
    policies: OptionsByPolicy = {}
    settings: dict[Name, Setting]
    experiments: dict[Name, Experiment]
    studies: dict[Name, Experiment] = {}
    tuning: Tuning
    solver_study: SolverStudy

    @property
    def selected(self) -> dict[str, Experiment]:
        """The experiments and studies to run."""
        everything = self.experiments | self.studies
        return {
            name: each for name, each in everything.items() if name in (self.only or everything)
        }

    def folder(self, root: str) -> str:
        """Only the full preset writes to the top of an output folder."""
        return root if self.preset == "full" else f"{root}/{self.preset}"
