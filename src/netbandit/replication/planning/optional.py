"""The optional targets: tuning the constants, and the study of LinUCB's solver."""

from itertools import product

from netbandit.policies.registry import POLICIES
from netbandit.replication.cells import Cell, Source, make_cell, policy_spec
from netbandit.replication.config import Config
from netbandit.replication.planning.tasks import Task
from netbandit.simulation.limits import cost_of, require_runnable

_STEPS = "netbandit.replication.steps"


class OptionalPlan:
    def __init__(self, config: Config) -> None:
        self.config, self.results = config, config.folder("results")
        self.searches = [self._search(policy) for policy in config.tuning.grids]
        files = [task.outputs[0] for task in self.searches]
        output = f"{self.results}/studies/tuned.yaml"
        self.choice = Task(
            "choose_constants", self.results, f"{_STEPS}.tuning:choose_constants",
            {"files": files, "output": output}, files, [output],
        )  # fmt: skip
        self._solver_cells: list[Cell] = []
        self.solver_study = [self._horizons(name) for name in config.solver_study.horizons]
        self.solver_study.append(self._states())

    @property
    def tasks(self) -> list[Task]:
        return [*self.searches, self.choice, *self.solver_study]

    def require_solvers(self) -> None:
        for cell in self._solver_cells:
            require_runnable(
                cell.policy, cell.scenario, cell.row_width, self.config.memory_limit_gb
            )

    def _cell(
        self, policy: str, options: dict[str, object], name: str | None = None, **changes: object
    ) -> Cell:
        setting = self.config.settings[name or self.config.tuning.setting]
        spec = policy_spec(self.config, setting, policy, options)
        return make_cell(
            spec, setting, self.config.point.model_copy(update=changes), Source("random")
        )

    def _task(self, name: str, function: str, seconds: float, **arguments: object) -> Task:
        output = f"{self.results}/studies/{name}.csv"
        arguments = arguments | {"output": output}
        return Task(
            name, self.results, f"{_STEPS}.{function}", arguments, [], [output], seconds=seconds
        )

    def _search(self, policy: str) -> Task:
        tuning, candidates, seconds = self.config.tuning, [], 0.0
        for values in product(*tuning.grids[policy].values()):
            constants = dict(zip(tuning.grids[policy], values, strict=True))
            cell = self._cell(policy, constants, seed=tuning.seed)
            candidates.append(cell.data | {"constants": constants})
            seconds += tuning.runs * cost_of(cell.policy, cell.scenario, cell.row_width).seconds
        task = self._task(
            f"tuning_{policy}",
            "tuning:try_candidates",
            seconds,
            candidates=candidates,
            runs=tuning.runs,
        )
        task.also_runs = list(POLICIES[policy])
        return task

    def _horizons(self, name: str) -> Task:
        study = self.config.solver_study.horizons[name]
        cell = self._cell(
            "linucb",
            {"solver": study.solver},
            study.setting,
            horizon=study.horizon or self.config.point.horizon,
            size=study.size,
            sparsity=study.sparsity,
        )
        self._solver_cells.append(cell)
        seconds = study.runs * cost_of(cell.policy, cell.scenario, cell.row_width).seconds
        return self._task(
            f"solver_{name}", "solver_study:compare_horizons", seconds,
            policy=cell.data["policy"], scenario=cell.data["scenario"], runs=study.runs,
        )  # fmt: skip

    def _states(self) -> Task:
        study = self.config.solver_study
        cell = self._cell("linucb", {"solver": "gurobi", "time_limit": study.time_limit})
        self._solver_cells.append(cell)
        return self._task(
            "solver_states", "solver_study:compare_states",
            study.states * (2 * study.time_limit + 10),
            policy=cell.data["policy"], scenario=cell.data["scenario"], states=study.states,
        )  # fmt: skip
