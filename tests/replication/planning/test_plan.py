import fnmatch
from pathlib import Path

import pytest

from netbandit import InputError
from netbandit.replication.config.loading import load_config
from netbandit.replication.planning import plan, searches, study_plan
from netbandit.replication.planning.job import Job
from netbandit.replication.planning.jobs import Jobs
from tests.replication.helpers import main, planned


def test_settings_that_agree_on_a_policy_share_its_runs():
    cases = planned("beyond_main")["thompson"]
    assert (len(cases), len({case.key for case in cases})) == (3, 2)  # tuned has stated's model


@pytest.mark.parametrize(
    ("runs", "stored", "expected"),
    [
        (7, [], [(0, 2), (3, 5), (6, 6)]),
        (7, ["0-4"], [(0, 4), (5, 5), (6, 6)]),
        (3, ["0-4"], [(0, 4)]),
        (6, ["2-3", "2-2"], [(0, 1), (2, 3), (4, 5)]),
    ],
)
def test_stored_seeds_are_kept_and_the_rest_is_covered(tmp_path, runs, stored, expected):
    for seeds in stored:
        (tmp_path / f"seeds_{seeds}.parquet").touch()
    ranges = plan.seed_ranges(runs, 1.0, 3, tmp_path)
    assert [(each[0], each[-1]) for each in ranges] == expected


@pytest.mark.parametrize(
    ("change", "moved"),
    [
        ({"point": {"seed": 1}}, {"linucb", "netc", "nse", "nse-fs"}),
        ({"settings": {"final": {"weak_factor": 0.5}}}, {"linucb", "netc", "nse", "nse-fs"}),
        ({"settings": {"original": {"noise_scales": {"netc": 0.2}}}}, {"netc"}),
        ({"settings": {"tuned": {"policies": {"nse": {"entry_cutoff": 2}}}}}, {"nse"}),
        (main(runs=3, title="Another") | {"runs_per_job": 1}, set()),
    ],
)
def test_a_runs_folder_changes_with_all_that_fixes_it_and_no_more(change, moved):
    before, after = planned(), planned(**change)
    assert {key for key in before if Job(before[key]).folder != Job(after[key]).folder} == moved


def test_requests_grow_with_a_jobs_size():
    small, large = (
        plan.request(Job(planned(**main(point={"size": size}))["nse"]), 1) for size in (100, 6000)
    )
    assert large["mem_mb"] > max(8 * 6000**2 / 1e6, small["mem_mb"])
    assert large["runtime"] > small["runtime"]


def test_each_size_of_the_scaling_study_has_its_own_winners_inside_the_grids():
    config, played = load_config(), planned("scaling")
    for policy, grid in config.tuning.grids.items():
        for case in (each for each in played[policy] if each.setting == "tuned"):
            size = case.scenario.size
            winners = config.settings["tuned"].size_policies.get(size) if size > 100 else None
            chosen = (winners or config.settings["tuned"].policies)[policy]
            assert bool(winners) == (size > 100) and chosen.items() <= case.options.items()
            assert all(min(grid[key]) < chosen[key] < max(grid[key]) for key in grid)
    found = searches.of_tuned_setting(config, on_villages=False)
    jobs = [each.job for each in found if each.point.experiment.drawn_size == 400]
    assert len(jobs) == 4 and len({(job.plays, len(job.cases)) for job in jobs}) == 1


def test_a_file_is_not_taken_for_a_hard_instance_because_of_its_name():
    Path("hard_times.csv").write_text("source,target\na,b\n")
    cases = planned(**main(network="hard_times.csv", vary={"signal": [0.2]}))["nse"]
    assert {(case.scenario.kind, case.scenario.signal) for case in cases} == {("support", 0.2)}


@pytest.mark.parametrize(
    ("change", "job", "cause"),
    [
        ({"rates": {"size": 6000}}, "rates_nse", "rates_nse: nse at size 24000 .* GB of memory"),
        ({"rates": {"sharp": {"sizes": [32, 30_000]}}}, "sharp_nse", "GB of memory"),
        ({"rates": {"size": 10**6}, "memory_limit_gb": 1e9}, "rates_uniform", "4,000,000 people"),
        ({"rates": {"horizons": {"nse": 10**8}}}, "rates_nse", "1,600,000,000 rounds"),
        ({"rates": {"runs": 10**7}}, "rates_nse", "rates.runs"),
        ({"point": {"size": 30_000}}, "tuning/_point", "GB of memory"),
        ({"solver_check": {"sizes": [6, 30_000]}}, "", "solver_check: .* GB of memory"),
        ({"solver_check": {"states": 10**7}}, "", "solver_check.states"),
    ],
)
def test_the_limits_hold_for_the_studies_too(change, job, cause):
    with pytest.raises(InputError, match=cause):
        config = load_config(change)
        if not job:
            study_plan.require_memory_for_solver_check(config)
        jobs = Jobs(config)
        for name in fnmatch.filter(jobs.plans, f"studies/{job}"):
            jobs.of_plan(name)
