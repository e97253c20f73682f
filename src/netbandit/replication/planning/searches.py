"""Plan the grid searches for constants, with a job for each policy at each point."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

from netbandit.basics.mappings import digest
from netbandit.basics.spreadsheets import number_text
from netbandit.replication.config.constants import constants, option_values
from netbandit.replication.config.points import ExperimentPoint, points_of, standalone_point
from netbandit.replication.config.schema import Config, Grids, Winner
from netbandit.replication.planning.job import Job, file_name_of
from netbandit.replication.planning.point_cases import cases_at
from netbandit.replication.sources import SEARCHED

_FEW_CANDIDATES = 16
Grid = dict[str, list[Any]]


@dataclass(frozen=True)
class Search:
    point: ExperimentPoint
    setting: str
    policy: str
    grid: Grid

    @property
    def candidates(self) -> list[dict[str, Any]]:
        return [dict(zip(self.grid, row, strict=True)) for row in product(*self.grid.values())]

    @property
    def stand_in(self) -> dict[str, Any]:
        """Return the candidate that stands in for the winner until the search has run."""
        return _first_candidate(self.grid)

    @cached_property
    def job(self) -> Job:
        """Return the job that plays all candidates, on a seed of its own.

        With more people it has fewer runs, since those are slower and less noisy.
        """
        point = self.point
        config = self.point.config
        experiment = self.point.experiment
        seed = config.league.search.seed if point.is_league else config.tuning.seed
        changes = {
            "point": experiment.point.model_copy(update={"seed": seed}),
            "villages": experiment.villages or config.tuning.villages,
        }
        reseeded = replace(point, experiment=experiment.model_copy(update=changes), varied={})
        candidates = self.candidates
        usual = option_values(point, self.setting, self.policy, self.stand_in)
        cases = [
            case
            for candidate in candidates
            for case in cases_at(reseeded, self.setting, self.policy, usual | candidate)
        ]
        people = sum(case.scenario.size for case in cases) / len(candidates)
        runs = math.ceil(config.tuning.runs * min(1, config.point.size / people))
        if point.is_league:
            runs = math.ceil(config.league.search.share_of_runs * experiment.runs)
        is_central = not point.name and experiment.drawn_size == config.point.size
        narrowing = len(candidates) > _FEW_CANDIDATES and not is_central
        options = {"choices": candidates, "runs": runs, "narrowing": narrowing}
        return Job(cases, "tuning", options, runs / 3 if narrowing else runs)

    @property
    def summary(self) -> dict[str, Any]:
        """Return what the steps that read its result are told, with its entry under `winners`."""
        config = self.point.config
        entry = Winner(
            policy=config.base(self.policy),
            variant=self.policy if self.policy in config.variants else "",
            options={},
            point=self.point.as_dict(self.policy),
            experiment=self.point.name,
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
        """Return the point in words, for a warning."""
        point = self.point
        experiment = self.point.experiment
        if not point.name:
            return f"size = {experiment.point.size}" if experiment.drawn_size else "the villages"
        facts = [f"setting = {self.setting}"] if len(experiment.settings) > 1 else []
        for key, value in point.varied.items():
            label = value if isinstance(value, str) else number_text(value, digits=15)
            facts.append(f"{key} = {label}")
        return f"{point.name} ({', '.join(facts)})" if facts else point.name


def _search_at(point: ExperimentPoint, setting: str, policy: str) -> Search | None:
    """Return the search whose winner the policy plays at that point, if there is one."""
    grid = asked_grid(point, setting, policy)
    held = held_options(point, setting, policy, grid)
    free = {key: values for key, values in grid.items() if key not in held}
    return Search(point, setting, policy, free) if free else None


def held_options(point: ExperimentPoint, setting: str, policy: str, grid: Grid) -> list[str]:
    """Return the options in a grid that are not searched, since the config gives them a value."""
    if not grid:
        return []
    chosen = constants(point, setting, policy, _first_candidate(grid))
    return [key for key in grid if chosen[key].source != SEARCHED]


def _first_candidate(grid: Grid) -> dict[str, Any]:
    return {key: values[0] for key, values in grid.items()}


def asked_grid(point: ExperimentPoint, setting: str, policy: str) -> Grid:
    """Return what `tuning.experiments` asks to be searched there."""
    tuning = point.config.tuning
    is_named = not tuning.policies or set(point.config.lineage(policy)) & set(tuning.policies)
    if point.name in tuning.experiments and setting in searched_settings(point) and is_named:
        return _grid_of(point, policy, tuning.grids)
    return {}


def searched_settings(point: ExperimentPoint) -> list[str]:
    """Return the settings that a search there would use: the tuned ones, or else all.

    There are none outside the league and `tuning.experiments`.
    """
    config = point.config
    names = point.experiment.settings
    if not (point.is_league or point.name in config.tuning.experiments):
        return []
    return [name for name in names if config.settings[name].tuned] or names


def of_experiment(config: Config, name: str) -> list[Search]:
    """Return the searches that `tuning.experiments` asks for in this experiment."""
    experiment = config.experiment(name)
    everywhere = product(experiment.settings, points_of(config, name), experiment.policies)
    searches = (_search_at(point, setting, policy) for setting, point, policy in everywhere)
    return [search for search in searches if search]


def search_finder(searches: list[Search]) -> Callable[[ExperimentPoint, str, str], Search | None]:
    """Return a function that finds an experiment's search by its point, setting and policy."""
    index = {
        (search.setting, search.policy, *search.point.varied.values()): search
        for search in searches
    }
    return lambda point, setting, policy: index.get((setting, policy, *point.varied.values()))


def of_tuned_setting(config: Config, on_villages: bool) -> list[Search]:
    """Return the searches at the top-level point and the sizes of `scaling`, or on the villages."""
    tuning = config.tuning
    if on_villages:
        points = [standalone_point(config, "villages")]
    else:
        scaling = config.selected.get("scaling")
        sizes = dict.fromkeys([config.point.size, *(scaling.values_of("size") if scaling else [])])
        points = [standalone_point(config, size=int(size)) for size in sizes]
    policies = tuning.policies or list(tuning.grids)
    return _searches(points, [tuning.setting], policies, tuning.grids)


def of_league_case(config: Config, name: str) -> list[Search]:
    """Return the searches for the policies in one case of the league."""
    case = config.experiment(name)
    points = points_of(config, name)
    grids = config.league.search.grids_for(case.point.horizon)
    return _searches(points, searched_settings(points[0]), case.policies, grids)


def _searches(
    points: list[ExperimentPoint], settings: list[str], policies: list[str], grids: Grids
) -> list[Search]:
    """Return a search for each point, setting and policy that has something to search."""
    return [
        Search(point, setting, policy, grid)
        for point, setting, policy in product(points, settings, policies)
        if (grid := _grid_of(point, policy, grids))
    ]


def _grid_of(point: ExperimentPoint, policy: str, grids: Grids) -> Grid:
    """Return a variant's grid or else its policy's, less the options that it or `vary` sets."""
    given = [grids[name] for name in point.config.lineage(policy) if name in grids]
    fixed = point.fixed_options(policy)
    return {key: values for key, values in given[-1].items() if key not in fixed} if given else {}
