"""A rundown timed with a stopwatch, and the keys that the command shares with a study."""

import math

import pytest

from gyradius.app.jobs.rundown.request import RundownRequest
from gyradius.app.jobs.rundown.run import run as rundown
from gyradius.inertia import Estimate

CRUSHER = ("rundown", "--power", "180 W", "--speed", "1395 rpm")


def test_both_laws_side_by_side(gyradius):
    timed = (*CRUSHER, "--start", 5.207, "--stop", 46.020)
    found = gyradius(*timed, "--json").json
    assert found["inertia"]["value"] == pytest.approx(0.3442, abs=5e-5)
    assert found["alternatives"]["constant-power"]["value"] == pytest.approx(0.6885, abs=5e-5)
    # Power 1 %, twice the speed's 0.5 %, and time 0.5 %.
    assert found["inertia"]["u"] / found["inertia"]["value"] == pytest.approx(0.015)
    assert "upper bound" in gyradius(*timed).text
    assert "differ by a factor of two" in gyradius(*timed, "--verbose").text


def test_electrical_losses_torque_and_known_inertia(gyradius):
    def found(*options):
        return gyradius(
            "rundown", "--speed", "100 rad/s", "--duration", 20, "--json", *options
        ).json

    assert found("--power", 300, "--electrical-losses", 100)["inertia"]["value"] == pytest.approx(
        0.4
    )
    assert found("--torque", 2, "--loss", "constant-power")["inertia"]["value"] == pytest.approx(
        0.8
    )
    assert found("--inertia", 0.4)["losses"][0]["power"]["value"] == pytest.approx(200)
    assert found()["inertia"] is None
    assert found()["deceleration"]["coulomb"] == pytest.approx(5)


def test_the_shaft_speed_keeps_its_source():
    spec = RundownRequest.from_keys({"power": "200 W ± 0", "start": "1 ± 0.1", "stop": "21 ± 0.1"})
    inertia = rundown(spec, shaft_speed=Estimate.of(100.0, "motor speed", 0.01)).inertia
    shares = {source.name: source.contribution for source in inertia.sources}
    assert shares["motor speed"] == pytest.approx(-0.02 * 0.4)
    assert inertia.u == pytest.approx(0.4 * math.hypot(0.02, 0.1 / 20, 0.1 / 20))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "--duration"),
        (("--start", 5, "--stop", 4), "--stop must come after --start"),
        (("--duration", 5, "--torque", 1), "--power and --torque"),
        (("--duration", "5 kg"), "--duration: 'kg' is not a unit"),
        (("--duration", 5, "--loss", "fitted"), "needs a log"),
        (("--duration", 5, "--electrical-losses", 180), "less than --power"),
        (("--duration", 5, "--speed", 1395), "needs its unit"),
        (("--duration", 5, "--time-unit", "ms"), "--time-unit applies to a log"),
    ],
)
def test_refusals(gyradius, options, message):
    run = gyradius(*CRUSHER, *options)
    assert run.status == 2
    assert message in run.err
