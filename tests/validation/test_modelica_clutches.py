"""The Modelica Standard Library's CoupledClutches, against the library's reference result."""

import numpy as np
import pytest

FILE = """
format = 1
duration = 1.5
mass = [
  { name = "J1", inertia = 1, speed = "10 rad/s", torque = { amplitude = 10, frequency = "5 Hz" } },
  { name = "J2", inertia = 1 }, { name = "J3", inertia = 1 }, { name = "J4", inertia = 1 },
]
[[clutch]]
between = ["J1", "J2"]
torque = 10
breakaway = 11
force = { amplitude = 1, frequency = 0.2, phase = "90 deg" }
[[clutch]]
between = ["J2", "J3"]
torque = 10
breakaway = 11
close = 0.4
[[clutch]]
between = ["J3", "J4"]
torque = 10
breakaway = 11
close = 0.9
"""


@pytest.fixture
def result(gyradius, tmp_path):
    (tmp_path / "c.toml").write_text(FILE)
    return gyradius("drive", "c.toml", "--json", "--csv", "c.csv", "--step", "0.05 ms").json


def test_final_speeds(result):
    speeds = list(result["final_speeds"].values())
    assert speeds == pytest.approx([3.247035, 2.463208, 2.463208, 2.463208], abs=1e-4)


def test_every_speed_throughout(result, shared, tmp_path):
    reference = np.loadtxt(
        shared / "data/logs/modelica_CoupledClutches.csv", delimiter=",", skiprows=1
    )
    expected = np.cumsum(reference[:, [2, 4, 6, 8]], axis=1)  # J1.w, then each clutch's w_rel
    ours = np.loadtxt(tmp_path / "c.csv", delimiter=",", skiprows=1)
    for mass in range(4):
        speeds = np.interp(reference[:, 0], ours[:, 0], ours[:, mass + 1])
        assert np.abs(speeds - expected[:, mass]).max() < 1e-3
