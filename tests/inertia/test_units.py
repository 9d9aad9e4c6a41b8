import math

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gyradius.inertia import Estimate, InputError, units
from gyradius.inertia.estimate import propagate
from gyradius.inertia.materials import Density


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        (units.LENGTH, 231.5, 0.2315),
        (units.LENGTH, "231,5 мм", 0.2315),
        (units.LENGTH, "2 inch", 0.0508),
        (units.ANGLE, 180, math.pi),
        (units.SPEED, "1 Hz", 2 * math.pi),
        (units.SPEED, "1\u00a0200 RPM", 40 * math.pi),
        (units.SPEED, "1200 об/хв", 40 * math.pi),
        (units.SPEED, "1200 U/min", 40 * math.pi),
        (units.SPEED, "1200 min⁻¹", 40 * math.pi),
        (units.INERTIA, "0.01 kg·m²", 0.01),
        (units.INERTIA, "0.01 kgm2", 0.01),
        (units.INERTIA, "1 lb ft^2", 0.45359237 * 0.3048**2),
        (units.DENSITY, "7.8 g/cm3", 7800),
        (units.DENSITY, "7800 kg m-3", 7800),
        (units.TORQUE, "12 Nm", 12),
        (units.STIFFNESS, "1 N*m/deg", 180 / math.pi),
        (units.NUMBER, "1.5 %", 0.015),
    ],
)
def test_quantities_as_people_write_them(kind, text, expected):
    assert kind.parse(text) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "u"),
    [("180 W ± 5", 5), ("180 ± 5 W", 5), ("0.18 kW +/- 2%", 3.6), ("0.18 kW ± 5 W", 5)],
)
def test_uncertainties(text, u):
    power = Estimate.of(units.POWER.parse(text), "power", assume=0.5)
    assert (power.value, power.u) == pytest.approx((180, u))
    assert not power.sources[0].assumed


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        (units.SPEED, 1395, "needs its unit"),
        (units.SPEED, "20 1/s", "not a unit"),
        (units.DENSITY, "7,800 kg/m^3", "ambiguous"),
        (units.LENGTH, "3 kg", "not a unit"),
        (units.LENGTH, "1 m^9^9^9", "not a unit"),
        (units.LENGTH, math.nan, "expected a length"),
        (units.LENGTH, "1e999", "too large"),
        (units.LENGTH, True, "expected a length"),
        (units.POWER, "180 W ± -5", "negative"),
    ],
)
def test_refusals(kind, text, cause):
    with pytest.raises(InputError, match=cause):
        kind.parse(text)


def test_the_shortcuts_agree_with_pint():
    registry = pint.UnitRegistry()
    kinds = [k for k in vars(units).values() if isinstance(k, units.Kind) and not k.closed]
    for kind in kinds:
        for name, factor in kind.common.items():
            name = {'"': "inch", "°": "deg", "rev": "turn"}.get(name, name)
            assert registry.Quantity(1, name).to(kind.si).magnitude == pytest.approx(factor)


@given(st.text("0123456789.,eE+-±%/*^() mkgNs²·", max_size=14))
def test_any_text_gives_a_finite_number_or_a_message(text):
    try:
        assert math.isfinite(units.INERTIA.parse(text))
    except InputError as error:
        assert str(error)


def test_propagation_follows_the_product_rule_and_keeps_correlation():
    power = Estimate.of(Estimate(200, 6), "power")
    speed = Estimate.of(100, "speed", assume=0.02)
    inertia = propagate(lambda p, w: p / w**2, power, speed)
    assert inertia.u / inertia.value == pytest.approx(0.05)
    assert [(s.name, s.assumed, round(share, 6)) for s, share in inertia.budget()] == [
        ("speed", "2 %", 0.64),
        ("power", "", 0.36),
    ]
    assert propagate(lambda j, w: j * w**2, inertia, speed).u == pytest.approx(6)


def test_materials():
    assert Density.of_material("Cast Iron").value == 7200
    assert "bare number is kg/m³" in Density(7.85).warnings()[0]
    with pytest.raises(InputError, match="did you mean 'steel'"):
        Density.of_material("stel")


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        (units.POWER, "1.5 KW", 1500),
        (units.POWER, "2 MW", 2e6),
        (units.POWER, "2 PS", 1470.9975),
        (units.MASS, "5 Kg", 5),
        (units.ANGLE, "180 Grad", math.pi),
        (units.ANGLE, "180 grad", math.pi),
        (units.INERTIA, "3 kgcm2", 3e-4),
        (units.TORQUE, "5 Нм", 5),
        (units.SPEED, "60 об./хв.", 2 * math.pi),
        (units.LENGTH, 1e-300, 0),
    ],
)
def test_units_as_on_a_nameplate(kind, text, expected):
    assert kind.parse(text) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        (units.MASS, "2 ton", "write t"),
        (units.POWER, "2 kVA", "apparent power"),
        (units.POWER, "2 dBm", "logarithmic"),
        (units.POWER, "0.18 kW ± 500", "too large for its value"),
        (units.POWER, "0 W ± 1e999 %", "too large for its value"),
    ],
)
def test_what_would_be_misread_is_refused(kind, text, message):
    with pytest.raises(InputError, match=message):
        kind.parse(text)
