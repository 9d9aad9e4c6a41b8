"""How the masses hang together: the way from the source to each, and the ratios along it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...errors import InputError
from .items import Joint, Link

if TYPE_CHECKING:
    from .model import Drive


@dataclass(frozen=True)
class OrientedJoint:
    """A joint, seen from the source. `near` and `far` are indices of masses."""

    joint: Joint
    near: int
    far: int


class Tree:
    """The drive's masses, as they are reached from its first source, which is the root."""

    def __init__(self, drive: "Drive") -> None:
        self.masses = drive.masses
        self.index = {mass.name: i for i, mass in enumerate(drive.masses)}
        self.root = next((i for i, mass in enumerate(drive.masses) if mass.is_source), 0)
        self.reference = self.index[drive.shaft] if drive.shaft else self.root
        self.branches: list[OrientedJoint] = []  # each after the one that leads to it
        self.gearing = [0.0] * len(drive.masses)  # speeds for a unit speed of the root
        self.gearing[self.root] = 1.0
        self._grow(drive.joints)

    def _grow(self, joints: list[Joint]) -> None:
        """Walk outwards from the root, and note each branch and each mass's gearing."""
        touching: list[list[Joint]] = [[] for _ in self.masses]
        for joint in joints:
            for name in joint.between:
                touching[self.index[name]].append(joint)
        reached: list[tuple[int, Joint | None]] = [(self.root, None)]
        for near, way_in in reached:
            for joint in touching[near]:
                if joint is way_in:
                    continue
                first, second = (self.index[name] for name in joint.between)
                far, step = (second, 1 / joint.ratio) if first == near else (first, joint.ratio)
                if self.gearing[far]:
                    raise InputError(f"{label(joint)} closes a loop; a drive is a chain or a tree")
                self.gearing[far] = self.gearing[near] * step
                if not 1e-9 <= self.gearing[far] <= 1e9:
                    raise InputError(f"{label(joint)}: the overall ratio is over the limit of 1e9")
                self.branches.append(OrientedJoint(joint, near, far))
                reached.append((far, joint))
        apart = [f"'{m.name}'" for m, g in zip(self.masses, self.gearing, strict=True) if not g]
        if apart:
            root = self.masses[self.root].name
            raise InputError(f"no link or clutch joins mass {', '.join(apart[:8])} to '{root}'")

    def shaft(self, joint: Joint) -> int:
        """Return the index of the mass on whose shaft the joint's figures are given."""
        return self.index[joint.shaft or joint.between[1]]

    def beyond(self, values: list[float]) -> dict[str, float]:
        """Return, for each joint, the sum of the masses' `values` on its far side."""
        totals = list(values)
        for branch in reversed(self.branches):
            totals[branch.near] += totals[branch.far]
        return {branch.joint.name: totals[branch.far] for branch in self.branches}

    def carried(self, loads: list[float]) -> tuple[dict[str, float], float]:
        """Return the torques that carry the masses' `loads` while the drive turns forwards.

        The results are the torque at each joint's own shaft, by name, and the torque at the root.
        They include the joints' losses. The loads and the results are all referred to the root.
        """
        totals = list(loads)
        found = {}
        for branch in reversed(self.branches):
            joint = branch.joint
            far = totals[branch.far]
            efficiency = joint.efficiency if isinstance(joint, Link) else 1.0
            near = far / efficiency if far > 0 else far * efficiency
            totals[branch.near] += near
            found[joint.name] = far if self.shaft(joint) == branch.far else near
        return found, totals[self.root]

    def starting_speeds(self, running: bool) -> list[float]:
        """Return the speed of each mass at the start of the run.

        A mass with no speed of its own takes that of a mass it must turn with, or else 0.
        """
        speeds = [mass.speed for mass in self.masses]
        rigid = [b for b in self.branches if isinstance(b.joint, Link) and b.joint.rigid]
        # Known speeds spread across rigid links first, and then, in a running drive, across all
        # joints. They spread inwards to the root, and then outwards.
        for branches in (rigid, self.branches) if running else (rigid,):
            steps = [(b.far, b.near) for b in reversed(branches)]
            for known, other in steps + [(b.near, b.far) for b in branches]:
                speed = speeds[known]
                if speed is not None and speeds[other] is None:
                    speeds[other] = speed * self.gearing[other] / self.gearing[known]
        return [speed or 0.0 for speed in speeds]

    def disagree(self, branch: OrientedJoint, speeds: list[float]) -> bool:
        """Tell whether the speeds at a joint's ends differ from its ratio by more than rounding."""
        near, far = (speeds[i] / self.gearing[i] for i in (branch.near, branch.far))
        return abs(near - far) > 1e-4 * abs(near)


def label(joint: Joint) -> str:
    return f"{'link' if isinstance(joint, Link) else 'clutch'} '{joint.name}'"
