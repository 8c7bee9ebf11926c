"""Checking that a moment frame's joints are stronger than the hinges beside them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pbpd_lab.checks import FORCE, LENGTH, LINE_LOAD, PORTION, Arguments
from pbpd_lab.components import Section, section
from pbpd_lab.components import steel_joints as equations
from pbpd_lab.components.sections import moment_unit
from pbpd_lab.components.steel_members import Steel
from pbpd_lab.design.results import Design, require_design
from pbpd_lab.design.sizing.mechanism import clear_spans, probable_shear, projected_moment
from pbpd_lab.design.sizing.schedule import broken
from pbpd_lab.design.system import MULTIPLIER
from pbpd_lab.design.systems.columns import half_depths
from pbpd_lab.design.systems.moment_frame import MomentFrame
from pbpd_lab.design.systems.prequalification import breaches, warn_if_unqualified
from pbpd_lab.errors import InputError, holding_warnings
from pbpd_lab.units import Q, Quantity, Ratio, UnitSystem, from_si

_PANEL_ZONES = ("strong", "intermediate", "weak")
_BOX_COLUMN_MESSAGE = "A box column has no web behind the beam, and needs diaphragms, which are not designed. "
_WEAK_PANEL = 0.8  # the share of the hinges' plastic moment for which a weak panel is sized
_LIGHT_COLUMN = 0.3  # P/Py, under which a top story is excused from the strong-column rule
PANEL_HARDENING = 0.03  # a panel zone's stiffness beyond 4γy, over the elastic one


@dataclass(frozen=True, eq=False)
class Joint:
    """A beam-to-column joint when its beams have reached their probable moment, for the worse direction of sway.

    Moments, forces and lengths are quantities. Distortions are in radians.

    - `probable_moment`, `hinge_shear`: at the hinge. `face_moment` is at the column's face.
    - `flange_cut`: what a reduced section loses from each edge of each flange.
    - `panel_shear`: the demand on the panel zone. `doubler` is the thickness to add to its web, not rounded, for
      strength or against buckling. It is taken as plug-welded to the web, so that the two buckle as one.
    - `panel_yield_shear`, `panel_strength`: with that doubler, at the `yield_distortion` and at four times it.
      `panel_distortion` is what the demand causes.
    - `brace_spacing`: the most that the beam may have between lateral braces.
    - `checks`: demand over capacity. One above 1 calls for another member, or another cut.
    - `continuity_checks`: the same for the bare column. One above 1 calls for continuity plates.
    - `continuity_plate`: their least thickness, or zero if none are needed.
    - `strong_column_waived`: whether that check may exceed 1, as at a roof whose column carries under 0.3 Py.
    """

    probable_moment: Quantity
    hinge_shear: Quantity
    face_moment: Quantity
    flange_cut: Quantity
    panel_shear: Quantity
    doubler: Quantity
    panel_yield_shear: Quantity
    panel_strength: Quantity
    yield_distortion: float
    panel_distortion: float
    brace_spacing: Quantity
    checks: Mapping[str, float]
    continuity_checks: Mapping[str, float]
    continuity_plate: Quantity = field(default_factory=lambda: Q(0.0, "mm"))
    strong_column_waived: bool = False

    @property
    def needs_continuity_plates(self) -> bool:
        """Whether the column must be stiffened opposite the beam's flanges."""
        return max(self.continuity_checks.values()) > 1


def check_joint(
    beam: str | Section,
    columns: str | Section | Sequence[str | Section],
    bays: Quantity,
    story_heights: Quantity,
    yield_stress: Quantity,
    elastic_modulus: Quantity,
    *,
    axial_force: Quantity | None = None,
    beam_load: Quantity | None = None,
    hinge_offset: Quantity | None = None,
    reduced_section: Ratio = 1.0,
    expected_strength: float = 1.1,
    strain_hardening: float = 1.1,
    panel_zone: str = "intermediate",
) -> Joint:
    """Check one joint, and size its doubler and continuity plates.

    Beam and column are I-sections, rolled or welded, and of one steel. A box column is refused.

    - `beam`: the section of the beams, or its name.
    - `columns`, `axial_force`: a section and a force; or two of each, for below and above the joint. The lower column
      runs through the joint.
    - `bays`: their widths, as lengths: one at an exterior joint, and two at an interior one.
    - `story_heights`: the lengths below and above the joint. Give one alone for a joint at the roof.
    - `yield_stress`, `elastic_modulus`: Fy and E of the steel, as stresses.
    - `beam_load`: the gravity on the beams, a force per length.
    - `reduced_section`, `expected_strength`, `strain_hardening`: numbers, as for `MomentFrame`. The default
      `expected_strength` is that of its US region.
    - `hinge_offset`: the length from the column's centerline to the hinge, which is otherwise at the column's face. The
      hinge at a beam's far end is taken to have the same offset.
    - `panel_zone`: a ``"strong"`` one stays elastic under the probable moments, and an ``"intermediate"`` one reaches
      four times its yield distortion. A ``"weak"`` one gets there with the hinges at 0.8 of their Z Fy. These names are
      the package's own. Bruneau, Uang and Sabelli call a panel sized for 0.8 ΣMp intermediate.

    The beam's shear and the three forces on the bare column have resistance factors. It warns if a reduced section is
    outside the sizes, spans and cuts that AISC 358 prequalifies.
    """
    with Arguments() as check:
        spans, heights = check.vector("bays", bays, LENGTH), check.vector("story_heights", story_heights, LENGTH)
        axial = [0.0] if axial_force is None else abs(check.vector("axial_force", axial_force, FORCE.signed())).tolist()
        girders, shapes = _shapes(check, "beam", [beam]), _shapes(check, "columns", columns)
        for name, value, count, most, fix in (
            ("bays", bays, len(spans), 2, "Give the one or two bays beside the joint."),
            ("story_heights", story_heights, len(heights), 2, "Give the stories below and above the joint."),
            ("columns", columns, len(shapes), max(len(heights), 1), "Give one, or one for each of story_heights."),
            ("axial_force", axial_force, len(axial), len(heights), "Give one, or one for each of story_heights."),
        ):
            if count > most:
                check.fail(name, value, fix)
        steel = Steel(*check.steel(yield_stress, elastic_modulus), resistance_factor=0.9)
        load = 0.0 if beam_load is None else check.scalar("beam_load", beam_load, LINE_LOAD)
        offset = None if hinge_offset is None else check.scalar("hinge_offset", hinge_offset, LENGTH.or_zero())
        reduction = check.scalar("reduced_section", reduced_section, PORTION)
        r_y = check.scalar("expected_strength", expected_strength, MULTIPLIER)
        c_pr = check.scalar("strain_hardening", strain_hardening, MULTIPLIER)
        panel_zone = check.choice("panel_zone", panel_zone, _PANEL_ZONES)

    (girder,), stack = girders, [(shapes[n], axial[n]) for n in (0, -1)[: len(heights)]]
    b, c, fy, roof = girder.si, shapes[0].si, steel.yield_stress, len(heights) == 1
    offset = c.depth / 2 if offset is None else offset
    stub, clear = offset - c.depth / 2, (spans - 2 * offset).tolist()
    with Arguments() as check:
        if stub < -1e-9 or (reduction < 1 and stub < 1e-9):
            half = f"{shapes[0].depth / 2:.3g~P}"
            check.fail("hinge_offset", hinge_offset, f"Put the hinge beyond the column's face, {half} from its center.")
        if min(clear) <= 0:
            check.fail("bays", bays, "The two hinges of a beam would meet. Widen the bay, or reduce hinge_offset.")
        if heights.min() <= 2 * b.depth:
            check.fail("story_heights", story_heights, "A story must be over twice the beam's depth. Check the unit.")
        if any(force >= steel.squash_load(shape) for shape, force in stack):
            check.fail("axial_force", axial_force, "That alone yields the column. Choose a heavier one.")

    def beam_moments(moment: float, distance: float) -> list[float]:
        """The sum of the beams' moments, for each direction of sway. One beam hogs as the other sags."""
        ways = [zip(clear, (way * load, -way * load), strict=False) for way in (1, -1)]
        return [sum(projected_moment(moment, span, w, distance) for span, w in way) for way in ways]

    def panel_shear(moment: float) -> float:
        # The columns have no moment at midheight. At the roof there is none above to relieve the panel.
        pairs = zip(beam_moments(moment, stub), beam_moments(moment, offset), strict=True)
        relief = 0 if roof else 1 / float(heights.mean())
        return max(equations.panel_shear(face, b.depth, relief * center) for face, center in pairs)

    plastic = reduction * steel.plastic_moment(girder)
    probable, cut = c_pr * r_y * plastic, equations.flange_cut(b, reduction)
    shear = max(probable_shear(probable, span, load) for span in clear)
    face = max(projected_moment(probable, span, load, stub) for span in clear)

    # Yield shear and stiffness both grow with the web's thickness, so a doubler leaves γy as it is.
    unit_shear = equations.panel_yield_shear(c, 1.0, fy, axial[0])
    gamma_y = unit_shear / equations.panel_stiffness(c, 1.0, steel.shear_modulus)
    flanges = 3 * gamma_y * equations.flange_stiffness(c, b.depth, steel.modulus)
    demand = panel_shear(probable)
    webs = {"strong": demand, "intermediate": demand - flanges, "weak": panel_shear(_WEAK_PANEL * plastic) - flanges}
    thickness = max(webs[panel_zone] / unit_shear, equations.stable_panel(c, b), c.web_thickness)
    yield_shear = unit_shear * thickness

    resisting = sum(equations.column_moment(shape.si, fy, force) for shape, force in stack)
    checks = {
        "strong column": max(beam_moments(probable, offset)) / resisting,
        "beam shear": steel.shear(girder, shear + load * stub),
        "beam compactness": steel.compactness(girder),
        "column compactness": max(steel.compactness(shape, force) for shape, force in stack),
    } | broken({"beam's width": b.flange_width / c.flange_width})
    if reduction < 1:
        checks["column face"] = face / (r_y * steel.plastic_moment(girder))
        checks["flange cut"] = equations.cut_ratio(b, reduction)
        warn_if_unqualified([breaches(girder, shapes[0], spans.min() - c.depth, stub, reduction)])

    continuity = _continuity_checks(girder, shapes[0], steel, face, roof)
    stiffener = equations.continuity_plate(b, len(spans)) if max(continuity.values()) > 1 else 0.0

    units = UnitSystem(*moment_unit(Q(yield_stress)).split("*"))
    small = "inch" if units.length_unit == "ft" else "mm"
    return Joint(
        probable_moment=units.moment(probable),
        hinge_shear=units.force(shear),
        face_moment=units.moment(face),
        flange_cut=from_si(cut, "m", small),
        panel_shear=units.force(demand),
        doubler=from_si(thickness - c.web_thickness, "m", small),
        panel_yield_shear=units.force(yield_shear),
        panel_strength=units.force(yield_shear + flanges),
        yield_distortion=gamma_y,
        panel_distortion=gamma_y * _panel_ductility(demand / yield_shear, flanges / yield_shear),
        brace_spacing=units.length(equations.brace_spacing(b, fy, steel.modulus)),
        checks={name: float(ratio) for name, ratio in checks.items()},
        continuity_checks=continuity,
        continuity_plate=from_si(stiffener, "m", small),
        strong_column_waived=roof and axial[0] < _LIGHT_COLUMN * steel.squash_load(shapes[0]),
    )


def _shapes(check: Arguments, name: str, value: Any) -> list[Section]:
    names = value if isinstance(value, list | tuple) and value else [value]
    try:
        shapes = [section(each) for each in names]
    except InputError as error:
        check.fail(name, value, str(error))
        return []
    if any(shape.si.form != "I" for shape in shapes):
        why = _BOX_COLUMN_MESSAGE if name == "columns" and any(shape.si.form == "tube" for shape in shapes) else ""
        check.fail(name, value, f"{why}These checks are for I-sections. Give a W, IPE or HE shape, or a welded I.")
    return shapes


def _panel_ductility(shear: float, flanges: float) -> float:
    """γ/γy on Krawinkler's three lines. The `shear`, and what the `flanges` add by 4γy, are in units of Vy."""
    return float(np.interp(shear, [0, 1, 1 + flanges], [0, 1, 4]) + max(shear - 1 - flanges, 0) / PANEL_HARDENING)


def _continuity_checks(beam: Section, column: Section, steel: Steel, face: float, roof: bool) -> dict[str, float]:
    b, c, fy = beam.si, column.si, steel.yield_stress
    force = face / (equations.LEVER * b.depth)
    return {
        "flange bending": force / (0.9 * equations.flange_bending(c, fy, roof)),
        "web yielding": force / equations.web_yielding(c, b.flange_thickness, fy, roof),
        "web crippling": force / (0.75 * equations.web_crippling(c, b.flange_thickness, fy, steel.modulus, roof)),
        "flange thickness": equations.unstiffened_flange(b) / c.flange_thickness,
    }


def check_joints(result: Design, *, panel_zone: str = "intermediate") -> dict[tuple[int, int], Joint]:
    """`check_joint` for every joint of a steel moment frame, by (floor, column line), both counted from 1.

    - `result`: the design of a `MomentFrame`.
    - `panel_zone`: ``"strong"``, ``"intermediate"`` or ``"weak"``, as for `check_joint`.

    Axial forces are those of the column trees. A hinge that the design put inside a column is moved to its face.
    A frame with box columns is refused.
    """
    require_design(result)
    if not isinstance(system := result.system, MomentFrame):
        raise InputError(f"result is a {system.name}. Give the design of a design.MomentFrame.")
    with Arguments() as check:
        check.choice("panel_zone", panel_zone, _PANEL_ZONES)
    for member in result.members:
        if member.size.si.form != "I":
            raise InputError(
                f"The {member.kind} of story {member.story}, {member.size}, is not an I-section. "
                f"{'' if member.kind == 'beam' else _BOX_COLUMN_MESSAGE}To check the joints, design with I-sections."
            )
    with holding_warnings():  # one warning for the frame replaces those of the joints
        joints = _every_joint(result, system, panel_zone)
    warn_if_unqualified(frame_breaches(result))
    return joints


def warn_of_joints(result: Design) -> None:
    """Warn if a design's reduced beam sections are outside their prequalified range."""
    # One hinge offset serves beams of every depth, so the position of each cut is left to `check_joints`.
    warn_if_unqualified({k: text for k, text in joint.items() if k != "position"} for joint in frame_breaches(result))


def frame_breaches(result: Design) -> Iterator[dict[str, str]]:
    """The limits of prequalification that are exceeded, at both ends of every reduced beam. Other designs have none."""
    system = result.system
    if not isinstance(system, MomentFrame) or system.reduced_section == 1:
        return
    for floor, beam in enumerate(result.of_kind("beam")):
        for line, span in enumerate(system.si.spans):
            ends = [result.of_kind(system.si.kinds[each])[floor].size for each in (line, line + 1)]
            halves = [column.depth.m_as("m") / 2 for column in ends]
            for column, half in zip(ends, halves, strict=True):
                stub = system.si.offset - half
                yield breaches(beam.size, column, span - sum(halves), stub, float(system.reduced_section))


def _every_joint(result: Design, system: MomentFrame, panel_zone: str) -> dict[tuple[int, int], Joint]:
    building, plan = result.building, system.si
    beams = [member.size for member in result.of_kind("beam")]
    columns = {kind: [member.size for member in result.of_kind(kind)] for kind in plan.lines}
    offsets = np.maximum(plan.offset, half_depths(plan, columns))
    mechanism, clear = plan.mechanism(building, beams, offsets), clear_spans(plan.spans, offsets)
    axial = [mechanism.compression(line) for line in range(len(plan.kinds))]
    # The stress sets the units of the answers, and the region's default need not be in the building's.
    stress = Q(system.yield_stress).to((building.weight / building.height**2).units)

    joints = {}
    for (floor, line), offset in np.ndenumerate(offsets):
        stories = slice(floor, floor + 2)
        # The far column may have another depth. These bays leave the true length between the hinges.
        bays = clear[floor, max(line - 1, 0) : line + 1] + 2 * offset
        try:
            joints[floor + 1, line + 1] = check_joint(
                beams[floor],
                columns[plan.kinds[line]][stories],
                bays=Q(bays, "m"),
                story_heights=building.story_heights[stories],
                yield_stress=stress,
                elastic_modulus=system.elastic_modulus,
                axial_force=Q(axial[line][stories], "N"),
                beam_load=Q(mechanism.beam_loads[floor], "N/m"),
                hinge_offset=Q(offset, "m"),
                reduced_section=system.reduced_section,
                expected_strength=system.expected_strength,
                strain_hardening=system.strain_hardening,
                panel_zone=panel_zone,
            )
        except InputError as error:
            raise InputError(f"The joint of floor {floor + 1}, line {line + 1} cannot be checked. {error}") from None
    return joints
