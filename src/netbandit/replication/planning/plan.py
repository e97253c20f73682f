"""The runs that a config asks for, and the blocks that hold them or will."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

from netbandit.errors import InputError
from netbandit.replication.config import Config, Experiment
from netbandit.replication.labels import describe_job
from netbandit.replication.planning.blocks import Block, Holdings, Part, pack
from netbandit.replication.planning.rows import Row, expand, is_reduced
from netbandit.replication.planning.sources import simulation_digest
from netbandit.replication.storage import read_about
from netbandit.simulation.cells import policy_spec


class Plan:
    def __init__(self, config: Config, prefix: str = "") -> None:
        """`prefix` is that of a Snakemake module."""
        self.config, self.prefix = config, prefix
        self.runs_folder = f"{prefix}{config.folder('results')}/runs"
        self.rows = {name: expand(config, name) for name in config.selected}
        self.blocks: dict[str, Block] = {}

    def block(self, name: str) -> Block:
        _ = self._holdings
        if name not in self.blocks:
            raise InputError(f"{self.runs_folder}/{name}.parquet: is not planned; run again")
        return self.blocks[name]

    def blocks_of(self, experiment: str) -> list[str]:
        runs, rows = self.config.selected[experiment].runs, self.rows[experiment]
        return sorted({each.name for row in rows for each in self._holdings.blocks(row.cell, runs)})

    def owner(self, matrix: str) -> Experiment:
        """The experiment whose file is stored under this name."""
        name = next(
            k for k, rows in self.rows.items() if rows[0].cell.matrix_file == f"{matrix}.npz"
        )
        return self.config.selected[name]

    def collection(self, name: str) -> dict[str, Any]:
        """What collecting an experiment's runs has to know."""
        experiment = self.config.selected[name]
        settings = {each: self.config.settings[each] for each in experiment.settings}
        first = settings[experiment.settings[0]]
        usual = policy_spec(self.config.policies, first, experiment.policies[0])
        about = {
            "experiment": name,
            "runs": experiment.runs,
            "varied": experiment.varied,
            "usual_value": usual.options.get(experiment.varied or ""),
            "reduced": is_reduced(self.config, name),
            "tuned": [each for each, setting in settings.items() if setting.tuned],
            "changes": {each: setting.change or each for each, setting in settings.items()},
        }
        return {
            "blocks": [f"{self.runs_folder}/{block}.parquet" for block in self.blocks_of(name)],
            "rows": [row.labels | {"key": row.cell.key} for row in self.rows[name]],
            "about": about,
        }

    @cached_property
    def _holdings(self) -> Holdings:
        """Jobs are laid out as for an empty folder, and only then lose their stored runs. So a
        cluster node, which plans anew while other jobs finish, finds its own job unchanged."""
        holdings = Holdings()
        for block in self._stored():
            self.blocks[block.name] = block
            holdings.add(block)
        for (policy, figures), parts in self._groups().items():
            for job in pack(parts, self.config.runs_per_job):
                if missing := list(holdings.missing(job)):
                    block = self._new_block(policy, figures, missing)
                    self.blocks[block.name] = block
                    holdings.add(block)
        return holdings

    def _stored(self) -> Iterator[Block]:
        # Names without a dash are from the first release, whose runs no present cell matches.
        for file in sorted(Path(self.runs_folder).glob("*/[!.]*-*.parquet")):
            about = read_about(file)
            block = Block(*(about[field.name] for field in fields(Block)))
            if block.code == simulation_digest(block.policy):
                yield block

    @cached_property
    def _uses(self) -> dict[str, dict[str, Row]]:
        """For each cell's key, its row in each experiment that has it."""
        uses: dict[str, dict[str, Row]] = defaultdict(dict)
        for name, rows in self.rows.items():
            for row in rows:
                uses[row.cell.key].setdefault(name, row)
        return uses

    def _groups(self) -> dict[tuple[str, tuple[str, ...]], list[Part]]:
        """Runs share a job only if the same figures need them, so a figure builds no others.
        Village runs stay apart too, since their data may be absent."""
        groups, selected = defaultdict(list), self.config.selected
        for uses in self._uses.values():
            cell = next(iter(uses.values())).cell
            own = [name for name in uses if selected[name].plot != "none" or cell.matrix_file]
            for first, stop in pairwise(sorted({0, *(selected[name].runs for name in uses)})):
                figures = tuple(name for name in own if first < selected[name].runs)
                groups[cell.policy.name, figures].append(Part(cell, range(first, stop)))
        return groups

    def _new_block(self, policy: str, figures: tuple[str, ...], parts: list[Part]) -> Block:
        names = [figures[0] if figures else next(iter(self._uses[c.key])) for c, _ in parts]
        places = [
            (
                self.config.selected[name].short_title or name,
                self._uses[cell.key][name].labels,
                runs,
            )
            for name, (cell, runs) in zip(names, parts, strict=True)
        ]
        return Block.of(parts, describe_job(policy, places), names[0], simulation_digest(policy))
