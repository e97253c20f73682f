"""An experiment is an entry under `experiments` or `studies`, or a case of the league."""

from math import prod
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from netbandit.basics.limits import require_at_most
from netbandit.basics.loading import is_user_file
from netbandit.basics.sections import Entries, Section, Text
from netbandit.networks.models import NETWORK_MODELS
from netbandit.policies.registry import obeys_budget, policy_class
from netbandit.simulation.measures import measure_name
from netbandit.simulation.scenario import HARD_KINDS
from netbandit.simulation.settings import OptionsByPolicy, Point

# Names become file names.
Name = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_-]*$", max_length=60)]
Runs = Annotated[int, Field(ge=1, le=100_000)]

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
    vary: Entries[str, Any] = {}  # for each key its values, as a list or by their labels
    figure: Name | None = None  # the experiment's name if unset
    plot: Literal["curves", "final", "none"] = "curves"
    overview: Name | None = None  # a figure with a panel for each setting, which entries may share
    axes: Literal["linear", "log", "log-x"] = "linear"
    bands: Literal["sd", "interval"] = "sd"
    per_person: bool = False
    timed: bool = False
    measures: list[str] = []  # built-in names, or FILE.py:function

    @property
    def measure_names(self) -> list[str]:
        return list(map(measure_name, self.measures))

    def values_of(self, key: str) -> list[Any]:
        """List the values over which a key of the point, or the network, is varied."""
        values = self.vary.get(key) or self.vary.get(f"point.{key}", [])
        return list(values.values()) if isinstance(values, dict) else values

    @property
    def networks(self) -> list[str]:
        return list(map(str, self.values_of("network"))) or [self.network]

    @property
    def reads_files(self) -> bool:
        return bool(self.effects) or any(map(_is_file, self.networks))

    @property
    def short_title(self) -> str:
        """Return the start of a title such as "Figure 2: ...", or an empty string for any other."""
        return self.title.split(":")[0] if self.title.startswith("Figure ") else ""

    @property
    def file(self) -> str | None:
        """Return the user's file of effects or of the network, if there is one."""
        return self.effects or (self.network if _is_file(self.network) else None)

    @property
    def drawn_size(self) -> int | None:
        """Return the size of the networks that the runs draw, or None if the network is given."""
        return None if self.file or self.network == "villages" else self.point.size

    def can_be_played_by(self, policy: str) -> bool:
        """Tell whether the policy takes this many people, and obeys any budget."""
        most = policy_class(policy).most_people
        size = self.drawn_size
        fits = most is None or (size is not None and size <= most)
        return fits and (self.point.budget is None or obeys_budget(policy))

    @property
    def reading(self) -> dict[str, Any]:
        """Return the keywords that say how `file` is read."""
        return self.model_dump(include=_READING_KEYS) | {"holds_effects": bool(self.effects)}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if len(self.vary) > 2:
            raise ValueError(f"vary takes one or two keys, not {len(self.vary)}")
        for key, values in self.vary.items():
            if not (values and isinstance(values, list | dict)):
                raise ValueError(f"vary.{key} has no values; give a list")
        require_at_most("points", prod(map(len, self.vary.values())), "vary")
        if self.effects and self.networks != ["random"]:
            raise ValueError("give network or effects, not both")
        for key, values in {"settings": self.settings, "policies": self.policies}.items():
            if len(set(values)) < len(values):
                raise ValueError(f"{key} names something twice")
        if self.villages and "villages" not in self.networks:
            raise ValueError("villages: needs network: villages")
        for key in sorted(_READING_KEYS):
            if getattr(self, key) not in (None, False) and not self.reads_files:
                raise ValueError(f"{key}: describes a file of network or effects")
        if self.plot == "final" and not self.vary:
            raise ValueError("plot: final needs something under vary")
        return self


def _is_file(network: str) -> bool:
    return network not in BUILT_IN_NETWORKS and not is_user_file(network)
