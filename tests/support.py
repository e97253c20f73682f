"""Helpers that several test files share."""

import os
import shutil
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

import netbandit
from netbandit.policies.registry import POLICIES, policy_options
from netbandit.simulation.case import Case
from netbandit.simulation.scenario import NOISE, POLICY, Scenario
from tests.twins import World

REPOSITORY = Path(__file__).resolve().parents[1]
SHARED = REPOSITORY.parent / "shared"
LABELS = ["=1+1", "@x", "007", "-3", "Zoë"]  # that a spreadsheet would change


def case(name, point=None, **options):
    resolved = asdict(policy_options(name, options))
    return Case("test", {}, name, resolved, point or scenario(), None, *POLICIES[name], 0.0)


def scenario(size=12, horizon=700, sparsity=3, signal=0.6, seed=1, **more):
    return Scenario("random", size, horizon, seed, sparsity, signal, weak_factor=0.01, **more)


def world(point, run):
    """The twin's side of a run, on the same effects and the same random streams."""
    streams = point.stream(run, POLICY), point.stream(run, NOISE)
    return World(point.effects(run).toarray(), *streams, point.noise_scale)


def standard_errors_apart(first, second):
    variance = sum(np.var(each, axis=0, ddof=1) / len(each) for each in (first, second))
    return np.abs(np.mean(first, axis=0) - np.mean(second, axis=0)) / np.sqrt(variance + 1e-12)


def run_netbandit(*arguments, **keywords):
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


def example(name):
    return (REPOSITORY / "examples" / name).read_text(encoding="utf-8")


def copy_examples(target):
    """Copy the examples without the results that somebody may have made beside them."""
    target.mkdir(exist_ok=True)
    for file in (REPOSITORY / "examples").iterdir():
        if file.is_file():
            shutil.copy(file, target)


def unavailable(reason):
    """CI must run every test; elsewhere a missing tool or data set skips."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def run(*command, cwd=None, **environment):
    done = subprocess.run(
        command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done


def experiment(rounds, size=20, seed=0):
    """Effects, and the actions and outcomes of some rounds of random play."""
    rng, effects = np.random.default_rng(seed), scenario(size=size).effects(seed)
    actions = rng.choice([-1.0, 1.0], (rounds, size))
    return effects, actions, actions @ effects.toarray().T + rng.standard_normal((rounds, size))


def informed(name, effects, actions, outcomes, **options):
    policy = netbandit.make_policy(name, effects.T, directed=True, seed=3, **options)
    policy.update(actions, outcomes)
    return policy
