"""The simulation jobs of a config, and the tasks that collect their runs by experiment."""

from pathlib import Path

from netbandit.errors import InputError
from netbandit.policies.registry import POLICIES
from netbandit.replication.config import Config
from netbandit.replication.planning.blocks import SIMULATE, Block, plan_blocks, read_block
from netbandit.replication.planning.experiments import Row, expand, is_reduced
from netbandit.replication.planning.networks import NetworkPlan
from netbandit.replication.planning.tasks import Task


class SimulationPlan:
    def __init__(self, config: Config, networks: NetworkPlan, check_solvers: bool) -> None:
        self.config, self.results = config, config.folder("results")
        self.rows: dict[str, list[Row]] = {
            name: rows
            for name in config.selected
            if (rows := expand(config, name, networks, check_solvers))
        }
        wanted = (
            (row.cell, config.selected[name].runs)
            for name, rows in self.rows.items()
            for row in rows
        )
        self._holders = plan_blocks(wanted, f"{self.results}/runs", config.runs_per_job)
        self.blocks = {block.name: block for each in self._holders.values() for _, block in each}
        # Never run: its file is the input through which a policy's blocks depend on their code.
        self.code = {
            policy: Task(f"code/{policy}", self.results, SIMULATE, {}, [], [], list(registration))
            for policy, registration in POLICIES.items()
        }
        self.collect = {name: self._collect_task(name) for name in self.rows}

    def block(self, policy: str, name: str) -> Block:
        """A cluster node plans anew while other jobs finish, so it may have to read the file."""
        file = Path(self.results, "runs", policy, f"{name}.json")
        block = self.blocks.get(name) or read_block(file)
        if block is None:
            raise InputError(f"{file}: is missing or damaged; run again to plan it anew")
        return block

    def collected(self, name: str) -> str:
        return f"{self.results}/experiments/{name}.parquet"

    def _collect_task(self, name: str) -> Task:
        experiment = self.config.selected[name]
        files = sorted(
            {
                block.output
                for row in self.rows[name]
                for first, block in self._holders[row.cell.key]
                if first < experiment.runs
            }
        )
        about = {
            "experiment": name,
            "runs": experiment.runs,
            "varied": experiment.varied,
            "reduced": is_reduced(self.config, name),
        }
        arguments = {
            "blocks": files,
            "rows": [row.labels | {"key": row.cell.key} for row in self.rows[name]],
            "about": about,
            "output": self.collected(name),
        }
        function = "netbandit.replication.steps.collect:collect_runs"
        return Task(
            f"collect/{name}", self.results, function, arguments, files, [self.collected(name)]
        )
