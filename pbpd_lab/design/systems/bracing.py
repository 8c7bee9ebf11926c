"""What braced frames share: a chevron in every bay, pin-ended beams, and continuous columns on pinned bases.

The braces apply an unbalanced force to the beam, and axial forces to the columns. The columns carry in bending any
story shear that the braces do not. Arrays have a row for each story, and a column for each bay or column line.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, NamedTuple, Self, TypeAlias

import numpy as np

from pbpd_lab.analysis import Frame
from pbpd_lab.building import Building
from pbpd_lab.calculation import larger, total, total_above
from pbpd_lab.components import Section
from pbpd_lab.components.catalogs import Family
from pbpd_lab.components.welded import is_welded
from pbpd_lab.design.sizing.briefs import Brief
from pbpd_lab.design.sizing.regions import regional
from pbpd_lab.design.sizing.schedule import Checks
from pbpd_lab.design.system import Plan, System
from pbpd_lab.design.systems.columns import Columns, headroom
from pbpd_lab.design.systems.common import steel_columns
from pbpd_lab.model.builder import Builder
from pbpd_lab.units import Array

AddBrace: TypeAlias = Callable[[Builder, str, int, int, int], None]  # takes a name, a story and two nodes

_WIDE_FLANGE = 0.32  # m. A beam with wider flanges is too wide for most column shapes
_NARROW_BEAM = 1.1  # the largest weight of a narrower beam that replaces it, over its own


class Chevrons(NamedTuple):
    """The braces, which rise from the columns to midspan. `cos` and `sin` are those of their slope."""

    lengths: Array
    cos: Array
    sin: Array

    @classmethod
    def of(cls, building: Building, spans: Array) -> Self:
        rise, run = building.si.heights[:, None], spans / 2
        lengths = np.hypot(rise, run)
        return cls(lengths, run / lengths, rise / lengths)

    @property
    def strain_per_drift(self) -> Array:
        """A brace's strain for a unit drift. A drift θ stretches it by θ h cos, and its length is h/sin."""
        return self.sin * self.cos


def column_drift(building: Building, width: float, strain: float) -> float:
    """The roof drift when one outer column stretches by `strain` all the way up, and the other shortens as much."""
    return strain * float(building.si.levels[-1]) / width


def column_forces(tension: Array, compression: Array, sin: Array, gravity: Array) -> Array:
    """The compression that each column gets from the bay on its right, and that from the bay on its left.

    The frame sways to the right. `gravity` is each beam's whole load.
    """
    reactions = ((tension - compression) * sin + gravity) / 2
    # A brace's foot bears on the column of the story below its own.
    left = sum_rows_above(reactions - tension * sin) + tension * sin
    right = sum_rows_above(reactions + compression * sin) - compression * sin
    return from_both_sides(left, right)


def from_both_sides(on_left: Array, on_right: Array) -> Array:
    """What each bay puts on its left column and on its right one, by column line."""
    return np.array([np.pad(on_left, ((0, 0), (0, 1))), np.pad(on_right, ((0, 0), (1, 0)))])


def worst_axial(plan: Plan, building: Building, states: Sequence[Array]) -> Array:
    """The largest force in each column, from a pair of arrays as `from_both_sides` gives for each state of the bays.

    The forces of two equal bays would cancel in the column between them. Real bays differ, so each may be in any state.
    """
    points = sum_rows_above(plan.column_loads(building))
    # Swaying to the left, the two columns of each bay trade places.
    mirrored = [from_both_sides(on_right[:, 1:], on_left[:, :-1]) for on_left, on_right in states]
    cases = [one[0] + other[1] + points for sway in (states, mirrored) for one in sway for other in sway]
    return np.abs(cases).max(axis=0)


def sum_rows_above(values: Array) -> Array:
    """For each story, the sum of its row and the rows above it."""
    return values[::-1].cumsum(axis=0)[::-1]


@dataclass(frozen=True, eq=False, kw_only=True)
class ChevronFrame(System):
    """The base of the braced systems. Each chooses its own braces, and `frame_around` sizes the other members."""

    beams: Family = regional("beams")
    columns: Family = regional("columns")

    families: ClassVar[Sequence[str]] = ("beams", "columns")


def drift_at_yield(plan: Plan, building: Building, brace_strain: Array | float, overstrength: float) -> float:
    """The yield drift: shear drift from the braces' strain, plus flexural drift from the strain of the columns.

    The columns are taken to be sized for `overstrength` times the braces' yield forces.
    """
    racking = (brace_strain / Chevrons.of(building, plan.spans).strain_per_drift).mean(axis=1)
    column_strain = plan.steel.resistance_factor * plan.steel.yield_stress / plan.steel.modulus / overstrength
    bending = column_drift(building, plan.spans.sum(), column_strain)
    return float(np.average(racking, weights=building.si.heights)) + bending


def frame_around(
    system: ChevronFrame,
    brief: Brief,
    tension: Array,
    compressions: Sequence[Array],
    overstrength: float,
    add_brace: AddBrace,
) -> Frame:
    """Size the beams and columns for the braces' largest `tension` with each of the `compressions`, and model them.

    Those forces are `overstrength` times the braces' nominal ones.
    """
    beams = _beams(system, brief, tension, compressions)
    columns = _columns(system, brief, beams, tension, compressions, overstrength)
    return _model(system.si, brief.building, beams, columns, add_brace)


def _beams(system: ChevronFrame, brief: Brief, tension: Array, compressions: Sequence[Array]) -> list[Section]:
    """Choose beams that span between the columns without support from the braces. The widest bay governs."""
    sheet, steel, bay = brief.sheet, system.si.steel, int(system.si.spans.argmax())
    chevrons, loads = Chevrons.of(brief.building, system.si.spans), system.si.loads(brief.building)
    L, w = sheet.given("Widest bay", "L", system.si.spans[bay], "m"), sheet.given("Beam loads", "w_b", loads, "N/m")
    cos = sheet.given("Cosine of its braces' slope", "c_b", chevrons.cos[:, bay])
    sin = sheet.given("Sine of that slope", "s_b", chevrons.sin[:, bay])
    T = sheet.given("Largest pull of a brace", "P_t", tension[:, bay], "N")
    first = sheet.given("Largest push of a brace", "P_c", compressions[0][:, bay], "N")
    last = first
    if len(compressions) > 1:
        last = sheet.given("Its push after buckling", "P_r", compressions[-1][:, bay], "N")
    Q_b = sheet.step("Unbalanced force on the beam, downward", "Q_b", (T - last) * sin, "N")
    # An upward force gets no relief from gravity, which may be lighter than we think.
    gravity = w * L**2 / 8
    moment = larger(gravity, (last - T) * sin * L / 4) if (Q_b.value <= 0).all() else gravity + Q_b * L / 4
    M_b = sheet.step("Beam moment", "M_b", moment, "N*m")
    N_b = sheet.step("Beam axial force", "N_b", (T + first) * cos / 2, "N")
    shears = (np.abs(tension - compressions[-1]) * chevrons.sin + np.outer(loads, system.si.spans)).max(axis=1) / 2

    def checks(axial: float, moment: float, shear: float, height: float, beam: Section) -> Checks:
        return steel.beam_column_checks(beam, L.value / 4, axial, moment, shear) | headroom(system.si, beam, height)

    choose = beam_chooser(system, brief, system.si.spans.sum())
    demands = np.column_stack([N_b.value, M_b.value, shears, brief.heights.value]).tolist()
    return [choose(story, partial(checks, *row)) for story, row in enumerate(demands, 1)]


def beam_chooser(
    system: ChevronFrame, brief: Brief, length: float
) -> Callable[[int, Callable[[Section], Checks]], Section]:
    """A function that chooses a story's lightest beam, or a slightly heavier one if the lightest has wide flanges."""
    shapes = system.shapes("beams", "I")

    def choose(story: int, checks: Callable[[Section], Checks]) -> Section:
        beam = brief.schedule.choose("beam", story, shapes, checks, length=length)
        if not system.buildable or beam.si.flange_width <= _WIDE_FLANGE:
            return beam
        alike = (each for each in shapes if is_welded(each) == is_welded(beam))
        near = (each for each in alike if each.si.mass <= _NARROW_BEAM * beam.si.mass)
        narrow = [each for each in near if each.si.flange_width <= _WIDE_FLANGE]
        return brief.schedule.choose("beam", story, [*narrow, beam], checks, length=length)

    return choose


def column_tree_moments(plan: Plan, brief: Brief, strengths: Array, state: str = "") -> Array:
    """The column tree: the larger end moment in each story, if its braces carry a shear of `strengths`."""
    sheet, V_i, h_si = brief.sheet, brief.story_shears, brief.heights
    S = sheet.given(f"Story shears that the chosen braces can carry{state}", "S_i", strengths, "N")
    factor = sheet.step("Load factor of the mechanism", "Ω", total(S * h_si) / brief.work)
    n_c = sheet.given("Number of columns", "n_c", len(plan.spans) + 1)
    moments = total_above((factor * V_i - S) * h_si) / n_c
    feet = np.abs(sheet.step("Moment at the foot of each column", "M_c", moments, "N*m").value)
    return np.maximum(feet, np.append(feet[1:], 0))


def _columns(
    system: ChevronFrame,
    brief: Brief,
    beams: Sequence[Section],
    tension: Array,
    compressions: Sequence[Array],
    overstrength: float,
) -> Columns:
    plan = system.si
    chevrons, gravity = Chevrons.of(brief.building, plan.spans), np.outer(plan.loads(brief.building), plan.spans)
    states = ("",) if len(compressions) == 1 else (", before buckling", ", after buckling")
    strengths = (((tension + push) * chevrons.cos).sum(axis=1) for push in compressions)
    moments = np.max([*map(partial(column_tree_moments, plan, brief), strengths, states)], axis=0)
    forces = [(tension / factor, push / factor) for factor in (1, overstrength) for push in compressions]
    axial = worst_axial(plan, brief.building, [column_forces(*pair, chevrons.sin, gravity) for pair in forces])
    return choose_columns(system, brief, beams, axial, moments)


def choose_columns(
    system: ChevronFrame, brief: Brief, beams: Sequence[Section], axial: Array, moments: Array
) -> Columns:
    """Choose each kind of column. The `axial` forces are by story and line, and all lines have the same `moments`."""
    columns, shapes = {}, system.shapes("columns", "I", "BOX")
    for kind, lines in system.si.lines.items():
        P = brief.sheet.given(f"Axial force in an {kind}", f"P_{kind[:3]}", axial[:, lines].max(axis=1), "N")
        columns[kind] = steel_columns(
            brief, system.si, kind, shapes, beams, np.column_stack([P.value, moments]).tolist()
        )
    return columns


def add_columns(builder: Builder, plan: Plan, story: int, columns: Columns, top_hinge: bool = True) -> None:
    """Add to the model one story of the columns, which are continuous and have pinned bases."""
    for line, (kind, x) in enumerate(zip(plan.kinds, plan.positions, strict=True), 1):
        shape, ends = columns[kind][story - 1], (builder.joint(x, story - 1), builder.joint(x, story))
        column = builder.steel(f"column {story}-{line}", "column", story, *ends, shape, kind=kind)
        # With the buckling load in place of the squash load, one hinge stands for both ways to fail.
        force, hinged = plan.steel.buckling_load(shape, builder.length(column)), (story > 1, top_hinge)
        builder.column_hinges(column, plan.steel.plastic_moment(shape), base=False, squash_load=force, ends=hinged)


def _model(plan: Plan, building: Building, beams: Sequence[Section], columns: Columns, add_brace: AddBrace) -> Frame:
    builder, lines = plan.builder(building), plan.positions
    joints = builder.grid(lines, "pinned")
    for story, (beam, load) in enumerate(zip(beams, plan.loads(building).tolist(), strict=True), 1):
        below, above = joints[story - 1 : story + 1]
        for bay in range(len(plan.spans)):
            place, middle = f"{story}-{bay + 1}", builder.joint(sum(lines[bay : bay + 2]) / 2, story)
            add_brace(builder, f"brace {place} left", story, below[bay], middle)
            add_brace(builder, f"brace {place} right", story, below[bay + 1], middle)
            half = partial(builder.steel, role="beam", story=story, shape=beam, load=load)
            left = half(f"beam {place} left", start=above[bay], end=middle, pinned=(True, False))
            half(f"beam {place} right", start=middle, end=above[bay + 1], pinned=(False, True))
            builder.hinge(left, "right end", 1.0, plan.steel.plastic_moment(beam), False)
        add_columns(builder, plan, story, columns)
    return plan.frame(builder)
