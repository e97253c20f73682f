"""What an experiment may vary, and variants of a policy."""

from pathlib import Path
from unittest.mock import Mock

import pandas as pd
import pytest

from netbandit import InputError, simulate
from netbandit.inputs import network_files
from netbandit.replication.csv_tables import write_csv
from netbandit.replication.looks import value_label
from tests.replication.helpers import OWN_POLICY, planned


def cases(vary=None, section="experiments", variants=None, more=None, **entry):
    Path("mine.py").write_text(OWN_POLICY)
    entry = {"runs": 1, "policies": ["nse", "netc"], "vary": vary} | entry
    return planned("x", **{section: {"x": entry}}, variants=variants, **more or {})


def test_two_keys_give_every_pair_with_the_first_along_the_axis():
    found = cases({"horizon": [50, 90], "network": ["ring", "random"]})["nse"]
    assert [(c.scenario.horizon, bool(c.scenario.network_model)) for c in found] == [
        (50, True),
        (50, False),
        (90, True),
        (90, False),
    ]
    assert found[0].varied == {"horizon": 50, "network": "ring"}


@pytest.mark.parametrize("first", [20270101123456, 2**53 + 1, 2**70])
def test_whole_numbers_keep_all_their_digits(first):
    found = cases({"seed": [first, first + 1]})["nse"]
    assert [case.scenario.seed for case in found] == [first, first + 1]
    labels = [case.varied["seed"] for case in found]
    write_csv("seeds.csv", pd.DataFrame({"seed": labels}))
    assert Path("seeds.csv").read_text().split() == ["seed", str(first), str(first + 1)]
    assert value_label(labels[0]).replace(",", "") == str(first)


def test_a_network_file_is_read_once_for_all_points(monkeypatch):
    Path("ties.csv").write_text("source,target\na,b\n")
    reader = Mock(wraps=network_files.read_for_workflow)
    monkeypatch.setattr(network_files, "read_for_workflow", reader)
    assert len(cases({"horizon": [10, 20, 30]}, network="ties.csv")["nse"]) == 3
    assert reader.call_count == 1
    Path("ties.csv").write_text("source,target\na,b\nb,c\n")
    assert cases(network="ties.csv")["nse"][0].scenario.size == 3


def test_one_policys_option_leaves_the_others_with_one_run():
    found = cases({"netc.penalty": [0.1, 0.2]})
    assert [case.options["penalty"] for case in found["netc"]] == [0.1, 0.2]
    assert len({case.key for case in found["nse"]}) == 1
    assert [c.key for c in cases({"penalty": [0.1, 0.2]})["netc"]] == [c.key for c in found["netc"]]


def test_options_of_a_network_and_a_world_and_whole_points_may_vary():
    vary = {"network_options.rewired": [0.1, 0.5], "world_options.typos": [0.2]}
    found = [case.scenario for case in cases(vary, network="small_world")["nse"]]
    assert [(each.network_options, each.world_options) for each in found] == [
        ({"rewired": rewired}, {"typos": 0.2}) for rewired in (0.1, 0.5)
    ]
    plain, small = cases({"point": {"Plain": {}, "Small": {"size": 30}}})["nse"]
    assert (plain.scenario.size, small.scenario.size, small.varied) == (100, 30, {"point": "Small"})


def test_a_key_with_two_meanings_is_refused_and_each_can_be_named():
    mine = {"policies": ["mine.py:Mine"]}
    with pytest.raises(InputError, match=r"write point.sparsity or mine.py:Mine.sparsity"):
        cases({"sparsity": [3]}, **mine)
    for key, expected in {"point.sparsity": (3, 1), "./mine.py:Mine.sparsity": (20, 3)}.items():
        (case,) = cases({key: [3]}, **mine)["mine.py:Mine"]
        assert (case.scenario.sparsity, case.options["sparsity"]) == expected


def test_a_study_may_vary_an_option_that_all_its_policies_share():
    found = cases({"delta": [0.2]}, "studies")
    assert [own[0].options["delta"] for own in found.values()] == [0.2, 0.2]


@pytest.mark.parametrize(
    ("vary", "entry", "message"),
    [
        ({"delta": [0.1]}, {}, "could mean two things"),
        ({"horizn": [9]}, {}, "unknown key 'horizn'"),
        ({"linucb.ridge": [9]}, {}, "unknown key 'linucb.ridge'"),
        ({"size": [30], "point.size": [40]}, {}, "mean the same"),
        ({"size": [30], "signal": [1], "horizon": [9]}, {}, "one or two keys"),
        ({"size": 30}, {}, "give a list"),
        ({"seed": [*range(1000)], "horizon": [*range(1, 1001)]}, {}, "1,000,000 points; the limit"),
        ({"size": [30, 40]}, {"network": "villages"}, "vary.size: .* the same runs"),
        ({"netc.penalty": [-1]}, {}, "netc.penalty"),
        ({"network": ["absent.csv"]}, {}, "absent.csv: cannot be read"),
        ({"noise_scale": [2]}, {"network": "hard_summed"}, "hard_summed decides the noise"),
        ({"noise_scale": [2]}, {"point": {"world": "counts"}}, "counts decides the noise"),
        ({"missing_links": [0, 0.1]}, {"axes": "log", "plot": "final"}, "above zero"),
    ],
)
def test_what_would_not_take_effect_is_refused(vary, entry, message):
    with pytest.raises(InputError, match=message):
        cases(vary, **entry)


def test_a_variant_has_its_policys_constants_under_its_own():
    variants = {
        "long": {"policy": "netc", "options": {"exploration_rounds": 77}},
        "strict": {"policy": "long", "options": {"delta": 0.01}},
    }
    found = cases(variants=variants, policies=["netc", "long", "strict"], settings=["original"])
    netc, long, strict = (own[0] for own in found.values())
    assert long.options == netc.options | {"exploration_rounds": 77}
    assert strict.options == long.options | {"delta": 0.01}
    assert strict.scenario == netc.scenario and strict.policy == "strict"


@pytest.mark.parametrize(
    ("variants", "message"),
    [
        ({"nse": {"policy": "netc"}}, "a built-in policy has that name"),
        ({"a": {"policy": "b"}, "b": {"policy": "a"}}, "closes a circle"),
        ({"a": {"policy": "nes"}}, "variants.a.policy: unknown policy"),
        ({"a": {"policy": "nse", "options": {"tau": 1}}}, "variants.a.tau: unknown key"),
    ],
)
def test_a_bad_variant_is_refused(variants, message):
    with pytest.raises(InputError, match=message):
        cases(variants=variants)


def test_any_spelling_of_a_file_is_the_same_policy():
    options = {f"{Path.cwd()}/mine.py:Mine": {"rounds": 7}}
    found = cases(policies=["./mine.py:Mine"], more={"policies": options})
    assert found["./mine.py:Mine"][0].options["rounds"] == 7


@pytest.mark.parametrize("policy", ["netc", "linucb"])
def test_scaling_the_noise_with_the_signal_scales_regret(policy):
    def regret(factor):
        own = {"penalty": 0.035 * factor} if policy == "netc" else {"radius": "abbasi-yadkori"}
        point = {"size": 8, "sparsity": 3, "horizon": 400, "runs": 3}
        found = simulate(policy, signal=0.1 * factor, noise_scale=0.25 * factor, **point, **own)
        return found.mean_regret / factor

    assert regret(2) == pytest.approx(regret(1), rel=1e-3)
