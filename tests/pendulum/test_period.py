"""Oscillations with a period of one second."""

import numpy as np
import pytest
from scipy.signal import lfilter

from gyradius.inertia import InputError
from gyradius.inertia.pendulum.search import find_swings

TIME = np.arange(0, 25, 0.02)
SWING = np.exp(-TIME / 15) * np.cos(2 * np.pi * TIME)
RANDOM = np.random.default_rng(5)
FLAWS = {
    "none": SWING,
    "drift": SWING + TIME / 2 + 3 * np.sin(TIME / 4),
    "held": np.append(np.ones(330), SWING)[: len(TIME)],
    "at rest": np.append(np.zeros(330), SWING)[: len(TIME)],
    "caught": SWING * (TIME < 17.3),
    "pushed again": np.append(SWING[:430], SWING)[: len(TIME)],
    "dry friction": np.maximum(1 - TIME / 18, 0) * np.cos(2 * np.pi * TIME),
    "sway": SWING + 0.2 * np.cos(3.3 * TIME),
    "spikes": np.where(RANDOM.random(len(TIME)) < 0.02, 3, SWING),
    "marker lost": np.where((TIME > 9) & (TIME < 10.2), -500, SWING),
    "noise": SWING + RANDOM.normal(0, 0.3, len(TIME)),
    "quantised": np.round(6 * SWING),
}


@pytest.mark.parametrize("flaw", FLAWS)
def test_the_period_is_found(flaw):
    noise = np.random.default_rng(6).normal(0, 0.01, len(TIME))
    period = find_swings(TIME, 500 + FLAWS[flaw] + noise).period()
    assert period.value == pytest.approx(1, abs=min(0.001, 4 * period.u))


def test_short_uneven_and_broken_logs():
    for rows in (
        slice(130),
        slice(None, None, 9),
        (RANDOM.random(len(TIME)) < 0.6) & (abs(TIME - 9) > 2),
    ):
        assert find_swings(TIME[rows], SWING[rows]).period().value == pytest.approx(1, abs=1e-4)


def test_u_covers_correlated_noise():
    scores = []
    for seed in range(40):
        noise = lfilter([0.02], [1, -0.9], np.random.default_rng(seed).normal(size=len(TIME)))
        period = find_swings(TIME, SWING + noise).period()
        scores.append((period.value - 1) / period.u)
    assert 0.6 < np.sqrt(np.mean(np.square(scores))) < 1.35


@pytest.mark.parametrize(
    "signal", [RANDOM.normal(size=len(TIME)), TIME, np.exp(-TIME), 0 * TIME, np.cos(TIME / 4)]
)
def test_no_oscillation(signal):
    with pytest.raises(InputError, match="no oscillation"):
        find_swings(TIME, signal)


def test_a_brief_swing_in_a_long_drifting_log():
    time = np.arange(0, 200, 0.05)
    since = np.maximum(time - 30, 0)
    signal = np.exp(-0.6 * since) * np.sin(2 * np.pi * since) + 2 * np.exp(-time / 60) + time / 40
    signal += np.random.default_rng(1).normal(0, 0.003, len(time))
    assert find_swings(time, signal).period().value == pytest.approx(1, abs=0.003)
