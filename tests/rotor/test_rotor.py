import csv
import math
import random
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import cadquery as cq
import numpy as np
import pytest

from gyradius.app import analyse_rotor
from gyradius.app.jobs.verify.run import verify_model
from gyradius.geometry.occ.kernel import placed
from gyradius.inertia import InputError, MassProperties
from gyradius.inertia.balance.arrangement import arrange, exact_order, searched_order
from gyradius.inertia.balance.unbalance import Balance
from gyradius.inertia.material.materials import Density
from gyradius.models import Counterbore, Flywheel, Hammer, Keyway
from gyradius.models.design.designs import evaluate
from gyradius.models.parameters import with_parameters
from gyradius.models.rotor import Discs, Pins, Rotor, Rows, Spacers, Weight

STEEL, SPEED = Density(7850), 300.0
HAMMER = Hammer(0.11, 0.05, 0.005, 0.02, 0.028)
PLAIN = Rotor(0.05, 0.4, Discs(3, 0.37, 0.008, 0.06), Pins(4, 0.02, 0.16), HAMMER)
WHEEL = Flywheel(0.3, 0.05, 0.045, Keyway(0.014, 0.0038))


def weighed(rotor, seed, spread=0.02):
    rng, drawn = random.Random(seed), rotor.hammer.mass_properties(7850).mass
    masses = tuple(drawn * rng.gauss(1, spread) for _ in range(rotor.hammer_count))
    return replace(rotor, hammer_masses=masses)


def random_rotor(seed):
    rng = random.Random(seed)
    wheels = [None, WHEEL, replace(WHEEL, bore=0.05, counterbore=Counterbore(0.056, 0.01))]
    wheel = wheels[seed % 3]
    rotor = Rotor(
        0.05,
        rng.uniform(0.55, 0.7),
        Discs(rng.randint(2, 4), rng.uniform(0.36, 0.4), 0.008, 0.07, rng.choice([None, 0.05])),
        Pins(1 + seed, rng.choice([0.02, rng.uniform(0.016, 0.02)]), rng.uniform(0.12, 0.16)),
        replace(HAMMER, holes=rng.randint(1, 2)),
        Rows(rng.randint(1, 2), ["in-line", "staggered"][seed % 2]),
        Spacers(rng.choice([None, 0.028]), rng.choice([None, 0.07])),
        wheel,
        wheel and rng.choice([None, 8500]),
    )
    return weighed(rotor, seed)


def solids(rotor):
    leaves = rotor.assembly("rotor", STEEL).leaves()
    return {
        leaf.path[-1]: (cq.Shape.cast(placed(leaf.part.shape, leaf.placement)), leaf.part.density)
        for leaf in leaves
    }


def kernel_unbalance(parts):
    """Σm·r and Σm·r·z in SI, from CadQuery's own centre and tensor of each solid."""
    static = moment = 0j
    for solid, density in parts.values():
        x, y, z = np.multiply(solid.Center().toTuple(), 1e-3)
        tensor = 1e-15 * density.value * np.array(cq.Shape.matrixOfInertia(solid))
        each = 1e-9 * density.value * solid.Volume() * complex(x, y)
        static, moment = static + each, moment + each * z - complex(tensor[0, 2], tensor[1, 2])
    return static, moment


def assert_same_unbalance(balance, parts):
    (near, far), (first, second) = balance.bearings, balance.at_bearings
    ours = (first + second, first * near + second * far)
    assert ours == pytest.approx(kernel_unbalance(parts), abs=1e-10)  # 0.0001 g·mm


@pytest.mark.parametrize("seed", range(6))
def test_the_corrected_assembly_is_balanced_by_its_brep_tensor(seed):
    rotor = random_rotor(seed)
    result = analyse_rotor(rotor, 7850, speed=SPEED, correct=True)
    assert_same_unbalance(result.as_given, solids(rotor))
    assert result.as_given.usage > 0.01
    assert kernel_unbalance(solids(result.rotor)) == pytest.approx((0, 0), abs=1e-10)

    check = result.check
    assert check.agree and set(check.methods) == {"analytic", "brep", "mesh"}
    assert not check.warnings
    brep = check.methods["brep"].properties
    assert brep.center_of_mass[:2] == pytest.approx([0, 0], abs=1e-11)
    assert brep.inertia_tensor[2, :2] == pytest.approx([0, 0], abs=1e-10)
    shares = sum(each.about() for each in result.components.values())
    assert shares == pytest.approx(brep.about(), rel=1e-9)


def test_components_by_hand():
    result = analyse_rotor(PLAIN, 7850, speed=SPEED, verify=False)
    pin = math.pi * 0.01**2 * (0.01**2 / 2 + 0.16**2)
    plate, hole = 0.11 * 0.05, math.pi * 0.01**2
    holes = hole * (0.01**2 + 0.16**2 + 0.216**2)
    expected = {
        "shaft": math.pi / 2 * 0.025**4 * 0.4,
        "discs": 3 * 0.008 * (math.pi / 2 * (0.185**4 - 0.025**4) - 4 * pin),
        "pins": 4 * 0.144 * pin,
        "hammers": 8 * 0.005 * (plate * ((0.11**2 + 0.05**2) / 12 + 0.188**2) - holes),
    }
    found = {name: each.about() / 7850 for name, each in result.components.items()}
    assert found == pytest.approx(expected, rel=1e-12)
    assert result.balance.usage == 0 and [each.mass for each in result.corrections] == [0, 0]


def test_a_key_fills_its_keyway():
    assert analyse_rotor(replace(PLAIN, flywheel=WHEEL), 7850, speed=SPEED).balance.usage < 1e-9


def test_two_staggered_rows_leave_a_pure_couple():
    rotor = replace(PLAIN, pins=Pins(2, 0.02, 0.16), rows=Rows(1, "staggered"))
    unbalance = analyse_rotor(rotor, 7850, speed=SPEED, verify=False).balance.unbalance
    mass = HAMMER.mass_properties(7850).mass
    assert unbalance.static == 0
    assert unbalance.couple == pytest.approx(-2 * mass * 0.188 * 0.03)


@pytest.mark.parametrize(
    ("z", "shares"), [(0.4, (0.6, 0.4)), (0.1, (0.7, 0.3)), (1.2, (0.3, 1.2)), (-0.5, (1.3, 0.5))]
)
def test_the_grade_and_its_shares(z, shares):
    balance = Balance(MassProperties.point(100, (1e-5, 0, z)), (0, 1), 100 * math.pi, 0.016)
    assert 1e6 * balance.permissible == pytest.approx(9549 * 16 * 100 / 3000, rel=1e-4)
    assert np.divide(balance.allowances, balance.permissible) == pytest.approx(shares)
    assert balance.at_bearings == pytest.approx((1e-3 * (1 - z), 1e-3 * z))


def test_corrections_in_other_planes_cancel_the_unbalance():
    result = analyse_rotor(weighed(PLAIN, 1), 7850, speed=SPEED, planes=(0.39, 0.02), radius=0.1)
    whole = result.check.best.properties
    for each in result.corrections:
        at = (0.1 * math.cos(each.angle), 0.1 * math.sin(each.angle), each.z)
        whole += MassProperties.point(each.mass, at)
    assert [*whole.center_of_mass[:2], *whole.inertia_tensor[2, :2]] == pytest.approx([0] * 4)


def test_a_lost_and_a_worn_hammer_against_the_solids():
    rotor = weighed(PLAIN, 2)
    faults = analyse_rotor(rotor, 7850, speed=SPEED, hammer="1.2", wear=0.02, verify=False).faults
    parts = solids(rotor)
    solid, density = parts.pop("hammer 1.2")
    assert_same_unbalance(faults.lost.balance, parts)
    assert faults.lost.mass_lost == pytest.approx(rotor.hammer_masses[1])

    worn = cq.Workplane(obj=solid).edges("|Z and >X and >Y").fillet(20).findSolid()
    tilt = math.degrees(math.atan2(worn.Center().y, worn.Center().x - 160))
    parts["worn"] = (worn.rotate((160, 0, 0), (160, 0, 1), -tilt), density)
    assert_same_unbalance(faults.worn.balance, parts)

    worst = analyse_rotor(rotor, 7850, speed=SPEED, verify=False).faults.lost
    assert worst.balance.usage >= faults.lost.balance.usage


def test_the_spare_mass_uses_up_the_grade():
    rotor = weighed(PLAIN, 3, 0.003)
    result = analyse_rotor(rotor, 7850, speed=SPEED, hammer="2.1", verify=False)
    gone = MassProperties.point(result.faults.spare_mass, (0, 0.243, 0.166))
    after = replace(result.balance, properties=result.balance.properties - gone)
    assert after.usage == pytest.approx(1, rel=1e-3)


def test_the_best_placement_against_every_rotor():
    rotor = replace(PLAIN, pins=Pins(3, 0.02, 0.16), first_weight=Weight(0.003, 0.1, 1.0))
    rotor = weighed(rotor, 4)

    def left(masses):
        whole = replace(rotor, hammer_masses=masses).mass_properties(7850)
        return math.hypot(*map(abs, Balance(whole, (0.064, 0.336), SPEED, 1).at_bearings))

    placing = analyse_rotor(rotor, 7850, speed=SPEED, verify=False).placing
    assert placing.arrangement.proven
    least = min(map(left, permutations(rotor.hammer_masses)))
    assert left(placing.rotor.hammer_masses) == pytest.approx(least, rel=1e-9)


def problem(count, seed):
    rng = np.random.default_rng(seed)
    angle, along = np.pi / 2 * np.arange(count), np.linspace(0.2, 0.8, count)[:, None]
    radial = np.c_[np.cos(angle), np.sin(angle)]
    levers = np.c_[radial * along, radial * (1 - along)]
    masses = rng.normal(1, 0.02, count)
    return masses, levers, rng.normal(0, 0.01, 4) - levers.sum(axis=0)


def remainder(order, masses, levers, rest):
    assert sorted(order) == list(range(len(masses)))
    return np.linalg.norm(rest + masses[list(order)] @ levers)


@pytest.mark.parametrize(("count", "seed"), [(2, 0), (3, 1), (7, 2), (8, 3), (8, 4), (9, 5)])
def test_both_optimisers_against_brute_force(count, seed):
    given = masses, levers, rest = problem(count, seed)
    orders = np.array(list(permutations(range(count))))
    least = np.linalg.norm(rest + masses[orders] @ levers, axis=1).min()
    for optimiser in (exact_order, searched_order):
        assert remainder(optimiser(*given), *given) == pytest.approx(least, rel=1e-9)


def test_many_hammers_are_placed_and_not_moved_again_for_nothing():
    given = masses, levers, _ = problem(96, 0)
    found = arrange(*given)
    assert not found.proven
    assert remainder(found.order, *given) < remainder(range(96), *given) / 100
    balanced = -masses @ levers
    assert arrange(masses, levers, balanced).order == tuple(range(96))


def test_arrays_of_rotors_give_what_single_rotors_do():
    rotor = replace(random_rotor(4), last_weight=Weight(0.01, 0.1, 2.0))
    values = {
        "pins.radius": [0.03, 0.13, 0.15, 0.15],
        "hammer.hole": [0.02, 0.021, 0.022, 0.06],
        "discs.gap": [0.07, 0.06, 0.08, 0.07],
        "flywheel.width": [0.05, 0.04, 0.06, 0.05],
    }
    many = evaluate(rotor, 7850, {name: np.array(each) for name, each in values.items()})
    assert many.possible.tolist() == [False, True, True, False]
    for index in (1, 2):
        one = with_parameters(rotor, {name: each[index] for name, each in values.items()})
        assert many.inertia[index] == pytest.approx(one.mass_properties(7850).about(), rel=1e-12)


@pytest.mark.parametrize("spacer", [None, 0.06])
def test_the_most_crowded_rotor_allowed_has_no_overlap(spacer):
    rotor = replace(PLAIN, discs=Discs(2, 0.37, 0.008, 0.06), spacers=Spacers(spacer))
    rotor = replace(rotor, rows=Rows(1, "staggered" if spacer else "in-line"))
    low, high = 0.03, 0.16
    while high - low > 1e-7:
        middle = (low + high) / 2
        try:
            crowded, high = replace(rotor, pins=Pins(7, 0.019, middle)), middle
        except InputError:
            low = middle
    assert verify_model("rotor", crowded, STEEL).agree


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"shaft_length": 0.14}, "shaft_length: must be at least 144 mm"),
        ({"discs": Discs(1, 0.37, 0.008, 0.06)}, "discs.count"),
        ({"discs": Discs(3, 0.37, 0.008, 0.06, 0.3)}, "discs.start"),
        ({"pins": Pins(4, 0.021, 0.16)}, "pins.diameter"),
        ({"pins": Pins(4, 0.02, 0.18)}, "pins.radius: must be under 175 mm"),
        ({"pins": Pins(2, 0.02, 0.05)}, "pins.radius: must be over 52 mm"),
        ({"pins": Pins(20, 0.02, 0.16)}, "pins.count"),
        ({"rows": Rows(6, "staggered")}, "discs.gap"),
        ({"rows": Rows(1, "spiral")}, "rows.pattern"),
        ({"spacers": Spacers(0.02)}, "spacers.on_pins"),
        ({"flywheel": replace(WHEEL, bore=0.06)}, "flywheel.bore"),
        ({"flywheel_density": 7200}, "flywheel_density"),
        ({"hammer_masses": (0.19,) * 7}, "hammer_masses: must be one for each of the 8"),
        ({"first_weight": Weight(0.1, 0.03)}, "first_weight.radius"),
        ({"bearings": (0.3, 0.1)}, "bearings"),
    ],
)
def test_impossible_rotors_are_refused_by_name(changes, said):
    with pytest.raises(InputError, match=f"^{said}"):
        replace(PLAIN, **changes)


@pytest.fixture
def example(gyradius):
    gyradius("example", "rotor")
    return lambda *options: gyradius("rotor", "rotor.toml", "--no-verify", *options)


def test_the_example_needs_its_hammers_placed_for_a_finer_grade(example):
    assert example().status == 0
    run = example("--grade", "G 6,3")
    assert run.status == 1 and "Placing the hammers as below is enough" in run.text
    assert example("--grade", "6.3", "--place", "--csv", "places.csv").status == 0
    rows = list(csv.DictReader(Path("places.csv").read_text("utf-8").splitlines()))
    assert len({(row["from pin"], row["from place"]) for row in rows}) == 24
    assert example("--grade", "6.3", "--masses", "places.csv").status == 0


def test_the_outputs_keep_the_structure_and_the_balance(gyradius, example):
    made = example("--correct", "-o", "done.toml", "--json").json
    options = ("--speed", "2940 rpm", "-o", "done.step", "--report", "done.html", "--json")
    again = gyradius("rotor", "done.toml", *options).json
    assert again["check"]["agree"] and again["unbalance"]["grade_reached"] < 1e-12
    read = gyradius("mass", "done.step", "--json").json
    assert read["axial_inertia"] == pytest.approx(made["axial_inertia"], rel=1e-8)
    assert read["center_of_mass"][:2] == pytest.approx([0, 0], abs=1e-9)
    assert ["row 2", "hammer 2.5"] in [body["path"][-2:] for body in read["bodies"]]


@pytest.mark.parametrize(
    ("head", "line", "options"),
    [
        ("Nr;Mass (g)\n", "{n};19{n},5", ()),
        ("", "19{n}.5", ("--mass-unit", "g")),
        ("№;Маса, г\n", "{n};19{n},5", ()),
        ("hammer,weight_grams\n", "{n},19{n}.5", ()),
    ],
)
def test_masses_from_a_table(example, head, line, options):
    Path("m.csv").write_text(head + "\n".join(line.format(n=n % 3) for n in range(24)), "utf-16")
    found = example("--masses", "m.csv", *options, "--json").json
    assert found["components"]["hammers"]["mass"] == pytest.approx(24 * 0.1915)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (("--speed", "0 rpm"), "--speed: must be above zero"),
        (("--grade", "fine"), "--grade: expected a grade such as G6.3"),
        (("--hammer", "5.1"), "unknown hammer '5.1'"),
        (("--planes", "10,10"), "--planes: must be two different"),
        (("--planes", "10"), "--planes: "),
        (("--planes", "10,90", "--correct"), "leave out --planes"),
        (("--correct", "--radius", 200), "the weights do not fit"),
        (("--wear", 40), "--wear: must be"),
        (("--masses", "m.csv"), "states no unit"),
        (("--masses", "m.csv", "--mass-unit", "kg"), "weighs 191 kg"),
        (("-o", "rotor.toml"), "is an input"),
    ],
)
def test_bad_input_is_refused(example, options, said):
    Path("m.csv").write_text("191\n" * 24)
    run = example(*options)
    assert run.status == 2 and said in run.err


def test_a_mass_that_is_no_number_is_named_as_the_cause(example):
    Path("m.csv").write_text("mass (g)\n" + "191.5\n" * 12 + "n/a\n" + "191.5\n" * 11)
    run = example("--masses", "m.csv")
    assert run.status == 2 and "without a number" in run.err
