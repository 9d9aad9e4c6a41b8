"""`strength` on a web with holes, against importing CadQuery.

With --public FOLDER: the processor time on the public parts, over that of importing CadQuery.
With --fillets: sharp corners as they are judged, against the same corners with meshed fillets.
With --plane: wheels flattened tenfold, so that plane stress holds, against plane-stress figures.
"""

import json
import resource
import statistics
import subprocess
import sys
from pathlib import Path

from timing import GYRADIUS, process_time, report

WEB = Path(__file__).parents[1] / "tests" / "strength" / "web-with-holes.toml"
PUBLIC = (
    *("reaction_wheel.STEP", "cube-wheel.step", "shredder-blade.step", "propeller.stp"),
    *("sheave.stp", "toothed-pulley.step", "shredder-shaft.step"),
    *("pinion.stp", "blower.step", "ventilator.stp"),
)


def speed() -> None:
    peer = process_time(sys.executable, "-c", "import cadquery")
    own = process_time(GYRADIUS, "strength", WEB, "--speed", "3000 rpm", "--grade", "42CrMo4+QT")
    report("Strength of a web with holes over importing CadQuery", own / peer, at_most=5)
    # The command and its solver run at once, and neither is larger than the largest child.
    largest = 1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    report("Its memory at most, GB", 2 * largest / 1e9, at_most=2)


def processor_time(*command: object) -> tuple[float, str]:
    """Run a command once. Give its processor time with that of its children, and its output."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    used = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return used, done.stdout if done.returncode < 2 else done.stderr


def public(folder: Path) -> None:
    peer = min(processor_time(sys.executable, "-c", "import cadquery")[0] for _ in range(2))
    answered, refused = [], []
    for name in PUBLIC:
        keys = ("--material", "S355", "--speed", "3000 rpm", "--json")
        seconds, output = processor_time(GYRADIUS, "strength", folder / name, *keys)
        if output.startswith("{"):
            answered.append(seconds / peer)
            report(f"{name}: {json.loads(output)['peak_stress'] / 1e6:.3g} MPa", seconds / peer)
        else:
            refused.append(seconds / peer)
            report(f"{name}: {output.partition('Error:')[2].strip()}", seconds / peer)
    report("The median of those answered", statistics.median(answered), at_most=3)
    if refused:
        report("The slowest refusal", max(refused), at_most=3)


def fillets() -> None:
    import cadquery as cq

    from gyradius import Flywheel, Hub, Keyway, Rim, Web
    from gyradius.geometry.stress.check import check_spin
    from gyradius.inertia.material.materials import Density
    from gyradius.inertia.material.rating import StrengthRules

    def wheel(web: Web) -> cq.Shape:
        return Flywheel(0.6, 0.1, 0.06, rim=Rim(0.5), web=web, hub=Hub(0.11)).solid()

    half = [(30, 50), (55, 50), (95, 10), (250, 10), (250, 50), (300, 50)]
    outline = cq.Workplane("XZ").polyline(half + [(r, -z) for r, z in reversed(half)]).close()
    cone = outline.revolve(360, (0, 0, 0), (0, 1, 0)).val()
    keyed = Flywheel(0.5, 0.05, 0.05, Keyway(0.014, 0.0038)).solid()
    cases = [  # the solid, its planes of symmetry, the radius in mm, and a point on each edge
        ("Central web", wheel(Web(0.015)), 36, 3, [(55, 0, 42.5), (55, 0, 57.5)]),
        ("Offset web", wheel(Web(0.02, 0.01)), 36, 3, [(55, 0, 10), (55, 0, 30)]),
        ("Conical hub", cone, 36, 3, [(95, 0, 10), (95, 0, -10)]),
        ("Keyway", keyed, 1, 0.4, [(7, 28.8, 25), (-7, 28.8, 25)]),
    ]
    for name, solid, mirrors, radius, points in cases:
        marks = [cq.Vertex.makeVertex(*point) for point in points]
        edges = [edge for edge in solid.Edges() if min(map(edge.distance, marks)) < 1e-3]
        rules = StrengthRules(corner_radius=radius / 1e3)
        sharp, rounded = (
            check_spin(each.wrapped, Density(7850), 100, rules, mirrors=mirrors).peak_stress
            for each in (solid, solid.fillet(radius, edges))
        )
        what = f"{name}: the sharp corner's stress over the fillet's"
        report(what, sharp / rounded, at_least=0.95, at_most=1.1)


def plane() -> None:
    import numpy as np

    from gyradius import Flywheel, Hub, Rim, Spokes, Web, strength

    def stress(wheel: Flywheel, density: float, speed: str, radius: float, x: float) -> float:
        """The mean on the cylinder of that radius, where it is about x from the first spoke."""
        spin = strength(wheel, density=density, grade="GG25", poisson=0.3, speed=speed).spin
        points = spin.field.triangles
        there = np.abs(np.hypot(points[..., 0], points[..., 1]) - radius) < 5e-5
        there &= np.abs(points[..., 0] - x) < 0.003
        return spin.field.surface_stress[there].mean() * density * spin.speed**2

    web = Flywheel(0.6, 0.01, 0.06, rim=Rim(0.5), web=Web(0.0015), hub=Hub(0.11))
    parts = {"rim": Rim(0.65708), "web": Web(0.0024), "hub": Hub(0.1), "spokes": Spokes(6, 0.036)}
    spoked = Flywheel(0.7, 0.012, 0.05, **parts)
    for what, share in (
        ("Bore of a web with no holes, over 33 MPa", stress(web, 7850, "3000 rpm", 0.03, 0) / 33e6),
        (
            "Inside a rim, 9 mm from a spoke, over 10.4 MPa",
            stress(spoked, 7200, "900 rpm", 0.32854, 0.027) / 10.4e6,
        ),
    ):
        report(what, share, at_least=0.95, at_most=1.05)


if __name__ == "__main__":
    if "--public" in sys.argv:
        public(Path(sys.argv[-1]))
    elif "--fillets" in sys.argv:
        fillets()
    elif "--plane" in sys.argv:
        plane()
    else:
        speed()
