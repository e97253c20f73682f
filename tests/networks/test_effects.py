import math

import numpy as np
import pytest

from netbandit.networks.effects import draw_effects, misreport_links, random_support


def test_random_effects_follow_the_model():
    rng = np.random.default_rng(0)
    effects = draw_effects(random_support(600, 20, rng), 0.1, 0.001, rng)
    links = 600 * 599 * 20 / 600
    assert (effects.diagonal() != 0).all()
    assert abs(effects.nnz - 600 - links) < 4 * math.sqrt(links)
    strong = effects.data[np.abs(effects.data) > 1e-4]
    assert len(strong) / effects.nnz == pytest.approx(0.5, abs=0.02)
    assert strong.var() == pytest.approx(0.1**2 / 3, rel=0.05)
    assert np.abs(strong).max() <= 0.1


def test_misreporting_hides_and_invents_the_stated_shares():
    rng = np.random.default_rng(0)
    truth = random_support(300, 30, rng)
    true, reported = truth.toarray(), misreport_links(truth, 0.1, 0.2, rng).toarray()
    links = true.sum() - 300
    assert reported.diagonal().all()
    assert (true & ~reported).sum() / links == pytest.approx(0.1, abs=0.015)
    assert (reported & ~true).sum() == round(0.2 * links)
