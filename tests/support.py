"""Helpers that several test files share."""

import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import numpy as np

from netbandit.policies.registry import POLICIES, policy_options
from netbandit.simulation.run import PolicySpec
from netbandit.simulation.scenario import NOISE, POLICY, Scenario
from tests.twins import World

REPOSITORY = Path(__file__).resolve().parents[1]
SHARED = REPOSITORY.parent / "shared"


def spec(name, **options):
    return PolicySpec(name, *POLICIES[name], asdict(policy_options(name, options)))


def scenario(size=12, horizon=700, sparsity=3, signal=0.6, seed=1, **more):
    return Scenario("random", size, horizon, seed, sparsity, signal, weak_factor=0.01, **more)


def world(point, run):
    """The twin's side of a run, on the same effects and the same random streams."""
    streams = point.stream(run, POLICY), point.stream(run, NOISE)
    return World(point.effects(run).toarray(), *streams, point.noise_scale)


def standard_errors_apart(first, second):
    variance = sum(np.var(each, axis=0, ddof=1) / len(each) for each in (first, second))
    return np.abs(np.mean(first, axis=0) - np.mean(second, axis=0)) / np.sqrt(variance + 1e-12)


def netbandit(*arguments, **keywords):
    command = [
        sys.executable,
        "-c",
        "from netbandit.cli.app import main; main()",
        *map(str, arguments),
    ]
    return subprocess.run(command, capture_output=True, encoding="utf-8", **keywords)


def code_blocks(document, language, after=""):
    text = (REPOSITORY / document).read_text(encoding="utf-8")
    blocks = text[text.index(after) :].split(f"```{language}\n")[1:]
    return [block.split("```")[0] for block in blocks]
