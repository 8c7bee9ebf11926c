"""Experiments on braces and braced frames: slow cycles as in a laboratory, and frames with one feature changed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pbpd_lab.analysis import Frame, time_history
from pbpd_lab.building import Building
from pbpd_lab.components import section
from pbpd_lab.components.steel_members import Steel, bow_strain
from pbpd_lab.demand import Record
from pbpd_lab.design import ConcentricBracedFrame, System
from pbpd_lab.model.builder import Builder
from pbpd_lab.model.frame import changed
from pbpd_lab.model.rules import Buckling
from pbpd_lab.model.structure import Member, Node
from pbpd_lab.solver import condensed
from pbpd_lab.units import GRAVITY, Array, Q

STEEL = Steel(Q(50, "ksi").m_as("Pa"), Q(29_000, "ksi").m_as("Pa"), 1.0)
STROKE = 800  # points from one peak to the next
_SPECIMEN = "HSS6x6x3/8"


def _cycle(frame: Frame, peaks: Sequence[float]) -> tuple[Array, Array]:
    """Take a one-story frame slowly through these `peaks` of displacement. Returns its displacement and shear, in SI.

    This is a time history. A far stiffer spring stands beside the frame, as a testing machine does, so that the
    ground's acceleration sets the sway. The machine's period is 1 s, and each stroke takes 8 s.
    """
    height, machine = frame.building.si.heights[0], 1e4 * condensed(frame.si).lateral[0, 0]
    mass, count = machine / (2 * np.pi) ** 2, len(frame.si.nodes)
    post = Member("machine", "machine", 1, count, count + 1, machine * height, machine * height**3 / 3)
    nodes = (*frame.si.nodes, Node(-1.0, 0.0, support="fixed"), Node(-1.0, height, floor=0))
    heavy = Building(Q([height], "m"), Q([mass * GRAVITY], "N"))
    rig = Frame(heavy, replace(frame.si, weights=heavy.si.weights, nodes=nodes, members=(*frame.si.members, post)))
    ends, eased = np.array([0.0, *peaks]), (1 - np.cos(np.pi * np.linspace(0, 1, STROKE + 1)[1:])) / 2
    path = np.append(0, ends[:-1, None] + np.outer(np.diff(ends), eased))
    # The acceleration that gives this path to the machine, with its inertia and its damping of 50%.
    speed = np.gradient(path, 0.01)
    ground = -((2 * np.pi) ** 2 * path + 2 * np.pi * speed + np.gradient(speed, 0.01))
    history = time_history(rig, Record(Q(ground, "m/s**2"), Q(0.01, "s")), damping=0.5, collapse_drift=0.2)
    every = (len(history.time) - 1) // (len(path) - 1)
    sways, forces = history.floor_displacements.m[::every, 0], history.story_shears.m[::every, 0]
    return sways, forces - machine * sways


def brace_cycles(slenderness: float, peaks: Sequence[float], *, restrained: bool = False) -> tuple[Array, Array]:
    """Elongation and force of a square tube, over their values at tension yield, as the designs model a brace."""
    shape = section(_SPECIMEN)
    length = slenderness * shape.si.weak_radius
    builder = Builder(Building(Q([length], "m"), Q([1.0], "N")), STEEL.modulus, float(System.hardening))
    end, anchor = builder.joint(length, 1), builder.node(0.0, length, support="pinned")
    brace = builder.steel("brace", "brace", 1, anchor, end, shape, pinned=(True, True))
    builder.steel("prop", "column", 1, builder.joint(length, 0, "pinned"), end, shape, pinned=(True, True))
    strength, stretch = STEEL.squash_load(shape), length * STEEL.yield_stress / STEEL.modulus
    rule = None if restrained else Buckling(bow_strain(shape, length), float(ConcentricBracedFrame.residual_strength))
    builder.axial_yield(brace, strength, STEEL.buckling_load(shape, length) if rule else strength, True, rule)
    sways, forces = _cycle(builder.frame(), [peak * stretch for peak in peaks])
    return sways / stretch, forces / strength


def fullness(sways: Array, forces: Array, stiffness: float) -> float:
    """The area of the last full cycle, over that of an elastoplastic loop with the same two extremes."""
    x, y = sways[-2 * STROKE - 1 :], forces[-2 * STROKE - 1 :]
    height = abs(y[-1] - y[STROKE])
    return float(np.trapezoid(y, x) / (height * (np.ptp(x) - height / stiffness)))


def with_spliced_columns(frame: Frame) -> Frame:
    """A chevron frame whose columns are pinned at every floor, and so have no hinges."""
    members = (
        member._replace(pinned=(True, True)) if member.role == "column" else member for member in frame.si.members
    )
    slips = (slip for slip in frame.si.slips if frame.si.members[slip.member].role != "column")
    return changed(frame, members=members, slips=slips)


def with_rigid_joints(frame: Frame) -> Frame:
    """A chevron frame whose beams are fixed to the columns, and can hinge there."""
    members = (
        member._replace(pinned=(False, False)) if member.role == "beam" else member for member in frame.si.members
    )
    middles = [slip for slip in frame.si.slips if frame.si.members[slip.member].role == "beam"]
    left = [slip._replace(location="left end", position=0.0) for slip in middles]
    right = [slip._replace(member=slip.member + 1) for slip in middles]
    return changed(frame, members=members, slips=(*frame.si.slips, *left, *right))


def with_weak_beams(frame: Frame, share: float) -> Frame:
    """A chevron frame whose beams keep their stiffness, but only a `share` of their strength."""
    slips = (
        slip._replace(low=share * slip.low, high=share * slip.high)
        if frame.si.members[slip.member].role == "beam"
        else slip
        for slip in frame.si.slips
    )
    return changed(frame, slips=slips)
