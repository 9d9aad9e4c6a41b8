"""Simulated logs of a machine with J = 0.85 kg·m² that loses 900 W at 150 rad/s."""

import subprocess
import sys
from dataclasses import replace
from importlib import resources

import numpy as np
import pytest
from scipy.signal import lfilter
from simulated_logs import Machine, save

from gyradius.app.jobs.rundown.request import RundownRequest
from gyradius.app.jobs.rundown.run import run as rundown
from gyradius.inertia import Estimate, InputError
from gyradius.inertia.quantities.estimate import Toleranced

MILL = Machine()
HEADER = "t (s),w (rad/s)"
EXAMPLE = resources.files("gyradius.app") / "examples" / "mill-rundown.csv"


@pytest.fixture
def fitted(tmp_path):
    def fit(*columns, header=HEADER, shaft_speed=None, **keys):
        if not keys.keys() & {"power", "torque", "inertia", "second"}:
            keys["power"] = Toleranced(900, 0)
        save(tmp_path / "log.csv", header, *columns)
        return rundown(
            RundownRequest(log="log.csv", **keys), folder=tmp_path, shaft_speed=shaft_speed
        )

    return fit


def assert_right(result, within=0.01):
    assert result.inertia.value == pytest.approx(0.85, rel=within)
    assert result.inertia.value == pytest.approx(0.85, abs=max(4 * result.inertia.u, 2e-4))


@pytest.mark.parametrize("shares", [(0.4, 0.15, 0.45), (1, 0, 0), (0, 1, 0), (0, 0, 1)])
def test_a_clean_log_gives_the_law(fitted, shares):
    machine = Machine(shares=shares)
    result = fitted(*machine.log(noise=0, until=120))
    law = result.deceleration
    found = np.array([law.coulomb, law.viscous * 150, law.windage * 150**2]) * 0.85 / 6
    assert found == pytest.approx(shares, abs=1e-4)
    assert result.inertia.value == pytest.approx(0.85, rel=1e-4)
    assert result.start == pytest.approx(15, abs=0.01)
    # Dry friction alone cannot be told from a drive's ramp.
    assert ["ramp" in text for text in result.warnings] == ([True] if shares[0] == 1 else [])


def during(time, first, last):
    return (time > first) & (time < last)


def spikes(time, speed):
    hit = np.random.default_rng(1).random(len(time)) < 0.04
    return time, np.where(hit, np.resize([0, 900, -40], len(time)), speed)


FLAWS = {
    "backwards": lambda t, w: (t, -w),
    "spikes": spikes,
    "zeros": lambda t, w: (t, np.where(during(t, 22, 25), 0, w)),
    "error code": lambda t, w: (t, np.where(during(t, 22, 25), 6553, w)),
    "frozen": lambda t, w: (t, np.where(during(t, 18, 20), w[360], w)),
    "gap": lambda t, w: (t[~during(t, 20, 28)], w[~during(t, 20, 28)]),
    "ends early": lambda t, w: (t[t < 33], w[t < 33]),
    "only the coast": lambda t, w: (t[t >= 15], w[t >= 15]),
    "filtered": lambda t, w: (t, lfilter([0.2], [1, -0.8], w)),
    "braked at the end": lambda t, w: (t, np.maximum(w - 30 * np.maximum(t - 38, 0), 0)),
    "sensor gives up": lambda t, w: (t, np.where(w < 20, 0, w)),
    "caught by the motor": lambda t, w: (t, w + np.maximum(40 - MILL.at(t), 0) * (t > 15)),
    "off while speeding up": lambda t, w: (t, w + (10 * t - MILL.at(t)) * (t < 15)),
    "quantised": lambda t, w: (t, np.round(w)),
    "long standstill": lambda t, w: (np.arange(30_000) / 20, np.pad(w, (0, 30_000 - len(w)))),
    "a stray time": lambda t, w: (np.where(t == 30, 3000, t), w),
}


@pytest.mark.parametrize("flaw", FLAWS)
def test_the_coast_down_is_found(fitted, flaw):
    result = fitted(*FLAWS[flaw](*MILL.log()))
    assert_right(result)
    assert result.start == pytest.approx(15, abs=0.3)
    assert bool(result.warnings) == (flaw == "only the coast")


def test_a_brief_coast_down_in_a_long_log(fitted):
    time = np.arange(0, 30_000, 0.2)
    speed = MILL.at(np.maximum(time - 20_000, 10)) + np.random.default_rng(0).normal(
        0, 0.2, len(time)
    )
    result = fitted(time, speed)
    assert_right(result)
    assert result.start == pytest.approx(20_015, abs=0.2)


def test_readings_taken_by_eye(fitted):
    time = np.arange(15, 50, 5.0)
    assert_right(fitted(time, MILL.at(time).round(1)))


@pytest.mark.parametrize("form", ["wrapped", "backwards", "running", "flawed", "slow", "counts"])
def test_angles(fitted, form):
    time = np.arange(0, 56, 1 / (30 if form == "slow" else 100))
    random = np.random.default_rng(2)
    angle = np.degrees(MILL.angle(time)) + random.normal(0, 0.3, len(time))
    if form == "running":
        result = fitted(time, angle, header="t,angle (deg)")
    elif form == "counts":
        counts = np.floor(angle / 360 * 64) % 65_536
        result = fitted(time, counts, header="t,position", pulses_per_rev=64)
    else:
        if form == "flawed":
            angle[::331] += 140
            time, angle = time[~during(time, 25, 27)], angle[~during(time, 25, 27)]
        result = fitted(time, (-angle if form == "backwards" else angle) % 360, header="t,angle")
    assert_right(result, 0.002)
    assert bool(result.warnings) == (form == "slow")


def test_pulses_that_are_uneven_missed_and_false(fitted):
    stamps, random = MILL.pulses(6, spacing=0.03), np.random.default_rng(3)
    stamps = stamps[random.random(len(stamps)) > 0.02]
    stamps = np.sort(np.append(stamps, stamps[::97] + 1e-4))
    by_stamps = fitted(stamps * 1e6, header="", timestamps=1, time_unit="us", pulses_per_rev=6)
    by_intervals = fitted(np.diff(stamps) * 1e3, header="interval (ms)", pulses_per_rev=6)
    for result in (by_stamps, by_intervals):
        assert_right(result, 0.001)
        assert "missed" in result.readings[0].dropped[0]


def test_a_contact_that_bounces_at_every_mark(fitted):
    stamps = np.add.outer(MILL.pulses(2), [0, 3e-4]).ravel()
    assert_right(fitted(np.diff(stamps), header="", intervals=1, pulses_per_rev=2), 0.001)


def stacked(*machines, restart=True):
    logs = [machine.log(seed=seed) for seed, machine in enumerate(machines)]
    time, speed = map(np.concatenate, zip(*logs, strict=True))
    return time if restart else np.arange(len(time)) / 20, speed


@pytest.mark.parametrize("restart", [True, False])
def test_repeated_runs_are_pooled(fitted, restart):
    pooled, alone = fitted(*stacked(*[MILL] * 4, restart=restart)), fitted(*MILL.log())
    assert len(pooled.runs) == 4
    assert_right(pooled)
    assert pooled.inertia.u < 0.8 * alone.inertia.u


def test_runs_that_differ(fitted):
    warm = fitted(*stacked(replace(MILL, torque=6.3), replace(MILL, torque=5.7)))
    assert_right(warm)
    assert warm.inertia.u == pytest.approx(0.05 * 0.85, rel=0.1)
    assert "runs differ" in warm.warnings[0]
    loaded = stacked(MILL, replace(MILL, brake=5))
    assert_right(fitted(*loaded))
    assert "run 2 slows" in fitted(*loaded).warnings[0]
    assert_right(fitted(*loaded, run=2, torque=11))


@pytest.mark.parametrize(
    ("other", "keys"),
    [({"inertia": 1.25}, {"added_inertia": 0.4}), ({"brake": 3}, {"brake_torque": 3})],
)
def test_a_second_run_fixes_the_scale(fitted, tmp_path, other, keys):
    first, second = MILL.log(), replace(MILL, **other).log(seed=1)
    save(tmp_path / "second.csv", HEADER, *second)
    result = fitted(*first, second="second.csv", **keys)
    assert_right(result)
    assert result.losses[0][2].value == pytest.approx(6, rel=0.01)
    save(tmp_path / "second.csv", HEADER, *first)
    with pytest.raises(InputError, match="swapped"):
        fitted(*second, second="second.csv", **keys)


def test_noise_under_a_strong_brake_is_rarely_taken_for_a_change_in_the_losses(fitted, tmp_path):
    warned = 0
    for seed in range(1, 21):
        save(tmp_path / "second.csv", HEADER, *replace(MILL, brake=100).log(seed=seed))
        result = fitted(*MILL.log(seed=100 + seed), second="second.csv", brake_torque=100)
        assert_right(result)
        warned += any("differ in shape" in warning for warning in result.warnings)
    assert warned <= 3  # Noise passes two standard uncertainties in one of twenty.


def test_other_scales(fitted):
    log = MILL.log()
    assert_right(fitted(*log, torque=6))
    assert_right(fitted(*log, power=1000, electrical_losses=100))
    assert_right(fitted(*log, torque=0.85 * MILL.deceleration(100), at_speed=100))
    for speed, _, torque in fitted(*log, inertia=0.85).losses:
        assert torque.value == pytest.approx(0.85 * MILL.deceleration(speed), rel=0.01)


def test_the_user_overrides_the_search(fitted):
    late = fitted(*MILL.log(), start=20, stop=45)
    assert (late.start, late.end) == (20, 45)
    assert "`at_speed`" in late.warnings[0]
    assert_right(fitted(*MILL.log(), start=17, at_speed=150))
    assert fitted(*MILL.log(), duration=20).end == pytest.approx(35, abs=0.1)
    with pytest.raises(InputError, match="runs from 0 to"):
        fitted(*MILL.log(), start=500)


def test_a_forced_law(fitted):
    assert_right(fitted(*Machine(shares=(1, 0, 0)).log(), loss="constant-torque"))
    time = np.arange(0, 15, 0.02)
    steady_power = np.sqrt(np.clip(150**2 - 2 * 900 / 0.85 * (time - 2), 0, 150**2))
    assert_right(fitted(time, steady_power, loss="constant-power"))
    assert "does not fit" in " ".join(fitted(time, steady_power).warnings)
    assert "does not fit" in fitted(*MILL.log(), loss="constant-torque").warnings[0]


def test_warnings(fitted):
    time, speed = MILL.log()
    assert "shaft runs at" in fitted(time, speed, shaft_speed=Estimate(120.0)).warnings[0]
    assert "offset" in fitted(time * 1.0, speed + 4).warnings[0]
    assert "no coast-down" in " ".join(fitted(time, 50 * np.cos(time)).warnings)
    assert "no coast-down" in fitted(time, 150 - time / 10).warnings[0]
    for flat in (speed[:290], np.full(290, 150.0), np.zeros(290), time[:290]):
        with pytest.raises(InputError, match="no coast-down"):
            fitted(time[:290], flat)


def test_the_interval_covers_the_truth_under_correlated_noise(fitted):
    time, true = MILL.log(noise=0)
    scores = []
    for seed in range(40):
        noise = lfilter([0.6], [1, -0.8], np.random.default_rng(seed).normal(size=len(time)))
        inertia = fitted(time, true * (1 + 0.01 * noise)).inertia
        scores.append((inertia.value - 0.85) / inertia.u)
    # A plain covariance would make this about three.
    assert 0.6 < np.sqrt(np.mean(np.square(scores))) < 1.35


def test_the_example_from_the_command_line(gyradius, tmp_path):
    found = gyradius("rundown", EXAMPLE, "--power", "900 W", "--json", "--report", "r.html").json
    assert found["inertia"]["value"] == pytest.approx(0.85, rel=0.003)
    assert found["start"] == pytest.approx(16, abs=0.1)
    assert (tmp_path / "r.html").read_text("utf-8").count("data:image/png") == 2
    bare = gyradius("rundown", EXAMPLE)
    assert all(words in bare.text for words in ("--power", "column 2 'speed (rpm)', in rpm"))


def test_no_cad_kernel_is_loaded():
    script = (
        "import sys, gyradius.app.view.pendulum; from gyradius.app.jobs.rundown.run import *;"
        f"rundown({str(EXAMPLE)!r});"
        "sys.exit(bool({'OCP', 'cadquery', 'matplotlib', 'pint'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_a_log_of_pulses_starts_at_its_first_pulse(tmp_path):
    # ω = 30·exp(−t/15), so θ = 450(1 − exp(−t/15)), and the loss torque starts at 2J.
    stamps = -15 * np.log(1 - np.arange(0, 440, 2 * np.pi) / 450)
    np.savetxt(tmp_path / "log.csv", stamps)
    spec = RundownRequest(log="log.csv", timestamps=1, time_unit="s", pulses_per_rev=1, torque=2)
    result = rundown(spec, folder=tmp_path)
    assert result.start == pytest.approx(0, abs=1e-9)
    assert result.inertia.value == pytest.approx(1, rel=0.002)


def test_a_forced_law_does_not_move_the_start(fitted):
    free, forced = fitted(*MILL.log()), fitted(*MILL.log(), loss="constant-power")
    assert (forced.start, forced.speed) == pytest.approx((free.start, free.speed))


def test_a_switch_off_between_rows_is_warned_of(fitted):
    time = np.arange(0, 200, 10.0)
    speed = np.where(time > 5, 100 * np.exp(-(time - 5) / 60), 0)
    assert "between rows" in " ".join(fitted(time, speed).warnings)


def test_losses_that_change_with_the_added_inertia_are_warned_of(fitted, tmp_path):
    time = np.arange(0, 30, 0.1)
    save(tmp_path / "second.csv", HEADER, time, 100 - 2 * time)
    result = fitted(time, 100 * np.exp(-time / 20), second="second.csv", added_inertia=1)
    assert "the losses changed between the logs" in " ".join(result.warnings)
