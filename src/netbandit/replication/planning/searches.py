"""The grid searches for constants: a job for each policy at each point."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

from netbandit.basics.mappings import digest
from netbandit.basics.spreadsheets import number_text
from netbandit.replication.config.constants import constants, option_values
from netbandit.replication.config.places import Place, lone_place, places
from netbandit.replication.config.schema import Config, Grids, Winner
from netbandit.replication.planning.job import Job, file_name_of
from netbandit.replication.planning.point_cases import cases_at
from netbandit.replication.sources import SEARCHED

_FEW_CANDIDATES = 16
Grid = dict[str, list[Any]]


@dataclass(frozen=True)
class Search:
    place: Place
    setting: str
    policy: str
    grid: Grid

    @property
    def candidates(self) -> list[dict[str, Any]]:
        return [dict(zip(self.grid, row, strict=True)) for row in product(*self.grid.values())]

    @property
    def stand_in(self) -> dict[str, Any]:
        """Return the candidate that takes the winner's place until the search has run."""
        return _first_candidate(self.grid)

    @cached_property
    def job(self) -> Job:
        """Return the job that plays all candidates, on a seed of its own.

        With more people it has fewer runs, since those are dearer and less noisy.
        """
        place, config, experiment = self.place, self.place.config, self.place.experiment
        seed = config.league.search.seed if place.is_league else config.tuning.seed
        changes = {
            "point": experiment.point.model_copy(update={"seed": seed}),
            "villages": experiment.villages or config.tuning.villages,
        }
        reseeded = replace(place, experiment=experiment.model_copy(update=changes), varied={})
        candidates = self.candidates
        usual = option_values(place, self.setting, self.policy, self.stand_in)
        cases = [
            case
            for candidate in candidates
            for case in cases_at(reseeded, self.setting, self.policy, usual | candidate)
        ]
        people = sum(case.scenario.size for case in cases) / len(candidates)
        runs = math.ceil(config.tuning.runs * min(1, config.point.size / people))
        if place.is_league:
            runs = math.ceil(config.league.search.share_of_runs * experiment.runs)
        is_central = not place.name and experiment.drawn_size == config.point.size
        narrowing = len(candidates) > _FEW_CANDIDATES and not is_central
        options = {"choices": candidates, "runs": runs, "narrowing": narrowing}
        return Job(cases, "tuning", options, runs / 3 if narrowing else runs)

    @property
    def summary(self) -> dict[str, Any]:
        """Return what the steps that read its result are told, with its entry under `winners`."""
        config = self.place.config
        entry = Winner(
            policy=config.base(self.policy),
            variant=self.policy if self.policy in config.variants else "",
            options={},
            point=self.place.site(self.policy),
            experiment=self.place.name,
            setting=self.setting,
        ).model_dump(exclude_defaults=True)
        return {
            "digest": self.job.digest,
            "policy": self.policy,
            "grid": self.grid,
            "where": self._where,
            "name": f"{file_name_of(self.policy)}_{digest(entry)[:8]}",
            "entry": entry,
        }

    @property
    def _where(self) -> str:
        place, experiment = self.place, self.place.experiment
        if not place.name:
            return f"size = {experiment.point.size}" if experiment.drawn_size else "the villages"
        facts = [f"setting = {self.setting}"] if len(experiment.settings) > 1 else []
        for key, value in place.varied.items():
            label = value if isinstance(value, str) else number_text(value, digits=15)
            facts.append(f"{key} = {label}")
        return f"{place.name} ({', '.join(facts)})" if facts else place.name


def _search_at(place: Place, setting: str, policy: str) -> Search | None:
    """Return the search whose winner the policy plays at that point, if there is one."""
    grid = asked_grid(place, setting, policy)
    held = held_options(place, setting, policy, grid)
    free = {key: values for key, values in grid.items() if key not in held}
    return Search(place, setting, policy, free) if free else None


def held_options(place: Place, setting: str, policy: str, grid: Grid) -> list[str]:
    """Return the options in a grid that are not searched, since the config gives them a value."""
    if not grid:
        return []
    chosen = constants(place, setting, policy, _first_candidate(grid))
    return [key for key in grid if chosen[key].source != SEARCHED]


def _first_candidate(grid: Grid) -> dict[str, Any]:
    return {key: values[0] for key, values in grid.items()}


def asked_grid(place: Place, setting: str, policy: str) -> Grid:
    """Return what `tuning.experiments` asks to be searched there."""
    tuning = place.config.tuning
    is_named = not tuning.policies or set(place.config.lineage(policy)) & set(tuning.policies)
    if place.name in tuning.experiments and setting in searched_settings(place) and is_named:
        return _grid_of(place, policy, tuning.grids)
    return {}


def searched_settings(place: Place) -> list[str]:
    """Return the settings that a search there would use: the tuned ones, or else all.

    There are none outside the league and `tuning.experiments`.
    """
    config, names = place.config, place.experiment.settings
    if not (place.is_league or place.name in config.tuning.experiments):
        return []
    return [name for name in names if config.settings[name].tuned] or names


def of_experiment(config: Config, name: str) -> list[Search]:
    experiment = config.experiment(name)
    everywhere = product(experiment.settings, places(config, name), experiment.policies)
    found = (_search_at(place, setting, policy) for setting, place, policy in everywhere)
    return [search for search in found if search]


def search_finder(searches: list[Search]) -> Callable[[Place, str, str], Search | None]:
    """Return a function that finds an experiment's search by its point, setting and policy."""
    index = {(each.setting, each.policy, *each.place.varied.values()): each for each in searches}
    return lambda place, setting, policy: index.get((setting, policy, *place.varied.values()))


def of_tuned_setting(config: Config, on_villages: bool) -> list[Search]:
    """Return the searches at the top-level point and the sizes of `scaling`, or on the villages."""
    tuning = config.tuning
    if on_villages:
        points = [lone_place(config, "villages")]
    else:
        scaling = config.selected.get("scaling")
        sizes = dict.fromkeys([config.point.size, *(scaling.values_of("size") if scaling else [])])
        points = [lone_place(config, size=int(size)) for size in sizes]
    policies = tuning.policies or list(tuning.grids)
    return _searches(points, [tuning.setting], policies, tuning.grids)


def of_league_case(config: Config, name: str) -> list[Search]:
    case, points = config.experiment(name), places(config, name)
    grids = config.league.search.grids_for(case.point.horizon)
    return _searches(points, searched_settings(points[0]), case.policies, grids)


def _searches(
    points: list[Place], settings: list[str], policies: list[str], grids: Grids
) -> list[Search]:
    return [
        Search(place, setting, policy, grid)
        for place, setting, policy in product(points, settings, policies)
        if (grid := _grid_of(place, policy, grids))
    ]


def _grid_of(place: Place, policy: str, grids: Grids) -> Grid:
    """Return a variant's grid or else its policy's, less the options that it or `vary` sets."""
    given = [grids[name] for name in place.config.lineage(policy) if name in grids]
    fixed = place.fixed_options(policy)
    return {key: values for key, values in given[-1].items() if key not in fixed} if given else {}
