"""What the optional targets simulate: tuning's candidates, and the study of LinUCB's solver."""

from itertools import product
from typing import Any

from netbandit.replication.config import Config
from netbandit.replication.planning.blocks import Block, Part
from netbandit.replication.planning.sources import simulation_digest
from netbandit.simulation.cells import Cell, Source, make_cell, policy_spec

Job = tuple[dict[str, Any], Block]  # the step's arguments, and its runs, for their cost


def tuning_job(config: Config, policy: str) -> Job:
    tuning, grid = config.tuning, config.tuning.grids[policy]
    choices = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    cells = [_cell(config, tuning.setting, policy, each, seed=tuning.seed) for each in choices]
    candidates = [c.data | {"constants": each} for c, each in zip(cells, choices, strict=True)]
    return {"candidates": candidates, "runs": tuning.runs}, _as_block(cells, tuning.runs)


def solver_job(config: Config, name: str) -> Job:
    study, setting = config.solver_study, config.tuning.setting
    if name == "states":
        options = {"solver": "gurobi", "time_limit": study.time_limit}
        cell, runs = _cell(config, setting, "linucb", options), 0
        # It costs about three solves at each state.
        costed = _cell(config, setting, "linucb", options, horizon=3 * study.states)
    else:
        own = study.horizons[name]
        point = own.model_dump(include={"size", "sparsity", "horizon"}, exclude_none=True)
        cell = costed = _cell(
            config, own.setting or setting, "linucb", {"solver": own.solver}, **point
        )
        runs = own.runs
    arguments = {key: cell.data[key] for key in ("policy", "scenario")}
    states = 0 if runs else study.states
    return arguments | {"runs": runs, "states": states}, _as_block([costed], runs or 1)


def _cell(config: Config, name: str, policy: str, options: dict[str, Any], **point: Any) -> Cell:
    setting = config.settings[name]
    spec = policy_spec(config.policies, setting, policy, options)
    return make_cell(spec, setting, config.point.model_copy(update=point), Source("random"))


def _as_block(cells: list[Cell], runs: int) -> Block:
    code = simulation_digest(cells[0].policy.name)
    return Block.of([Part(cell, range(runs)) for cell in cells], "", "", code)
