"""A steel moment frame, from the names of its shapes."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from pbpd_lab import limits
from pbpd_lab.building import Building, require_building
from pbpd_lab.checks import FACTOR, FRACTION, LENGTH, LINE_LOAD, PORTION, Arguments
from pbpd_lab.components import Section, section
from pbpd_lab.errors import InputError
from pbpd_lab.model.builder import Builder, column_kinds
from pbpd_lab.model.frame import Frame
from pbpd_lab.model.structure import SUPPORTS
from pbpd_lab.units import Array, Quantity, Ratio

Shapes: TypeAlias = str | Section | Sequence[str | Section | Sequence[str | Section]]

_RIGID = 1e7  # the factor on EA that prevents shortening without a loss of precision


def hinge_spans(check: Arguments, bays: Quantity, hinge_offset: object) -> tuple[Array, Array]:
    """Check the bays L and the hinges' distance from the column centerlines. Returns L, and L′ between hinges."""
    spans = check.bays(bays)
    offset = 0.0 if hinge_offset is None else check.scalar("hinge_offset", hinge_offset, LENGTH.or_zero())
    if 2 * offset >= spans.min():
        check.fail("hinge_offset", hinge_offset, "The two hinges of a beam would meet. Keep it under half the bay.")
    return spans, spans - 2 * offset


def _grid(check: Arguments, name: str, shapes: Shapes, stories: int, across: int) -> list[list[Section]]:
    """Expand one shape, one for each story, or a list for each story, to a shape for every member."""

    def expand(value: Any, count: int, what: str) -> list[Any]:
        if isinstance(value, str | Section | Quantity) or not isinstance(value, Iterable):
            return [value] * count
        if len(values := list(value)) != count:
            raise InputError(f"It lists {len(values)} shapes where the frame has {count} {what}. Give one for each.")
        return values

    try:
        rows = expand(shapes, stories, "stories")
        what = "bays" if name == "beams" else "column lines"
        return [[section(shape) for shape in expand(row, across, what)] for row in rows]
    except InputError as error:
        check.fail(name, shapes, str(error))
        return []


def moment_frame(
    building: Building,
    bays: Quantity,
    beams: Shapes,
    columns: Shapes,
    yield_stress: Quantity,
    elastic_modulus: Quantity,
    *,
    beam_loads: Quantity | None = None,
    span_hinges: bool = True,
    hardening: Ratio = 0.0,
    axial_interaction: bool = False,
    axial_deformation: bool = True,
    bases: str = "fixed",
    hinge_offset: Quantity | None = None,
    reduced_section: Ratio = 1.0,
    beam_overstrength: float = 1.0,
) -> Frame:
    """Build a steel moment `Frame` on centerlines, with rigid floors and a hinge of strength Z Fy at each member end.

    - `building`: the story heights, the floor weights, and the units of the results.
    - `bays`: the width of each bay, from left to right.
    - `beams`, `columns`: one shape for all, or a shape for each story, bottom up. An entry may be a list, from left to
      right.
    - `yield_stress`: the steel's yield stress Fy, such as ``Q(50, "ksi")``.
    - `elastic_modulus`: the steel's modulus of elasticity E.
    - `beam_loads`: the uniform gravity load on the beams, as one value or one for each floor.
    - `span_hinges`: whether a loaded beam can also form a hinge between its ends.
    - `hardening`: a member's stiffness once both ends have yielded, over its elastic stiffness. The hardening is
      kinematic.
    - `axial_interaction`: whether axial force reduces the plastic moment of steel columns.
    - `axial_deformation`: whether columns shorten.
    - `bases`: ``"fixed"`` or ``"pinned"``.
    - `hinge_offset`: the distance from the column centerlines to the beams' end hinges.
    - `reduced_section`: the plastic moment of those hinges, over that of the full beam.
    - `beam_overstrength`: a factor on the beams' plastic moments, for steel that is stronger than specified.

    Members are named ``"beam 2-1"`` (floor 2, bay 1) and ``"column 2-1"`` (story 2, line 1), counted from the left.
    """
    require_building(building)
    stories = building.stories
    with Arguments() as check:
        widths, clear = hinge_spans(check, bays, hinge_offset)
        spans, offset = widths.tolist(), float(widths[0] - clear[0]) / 2
        reduction = check.scalar("reduced_section", reduced_section, PORTION)
        overstrength = check.scalar("beam_overstrength", beam_overstrength, FACTOR)
        fy, modulus = check.steel(yield_stress, elastic_modulus)
        ratio = check.scalar("hardening", hardening, FRACTION)
        support = check.choice("bases", bases, SUPPORTS)
        loads = [0.0] * stories
        if beam_loads is not None:
            loads = check.per_floor("beam_loads", beam_loads, LINE_LOAD, stories, one_for_all=True).tolist()
        if len(spans) <= limits.BAYS:
            beam_shapes = _grid(check, "beams", beams, stories, len(spans))
            column_shapes = _grid(check, "columns", columns, stories, len(spans) + 1)
        span_hinges = check.flag("span_hinges", span_hinges)
        axial_deformation = check.flag("axial_deformation", axial_deformation)
        if check.flag("axial_interaction", axial_interaction) and not axial_deformation:
            check.fail("axial_interaction", True, "A column that yields axially must shorten. Keep axial_deformation.")

    lines = np.append(0, np.cumsum(spans)).tolist()
    builder = Builder(building, modulus, ratio, fy)
    joints = builder.grid(lines, support)

    # Beams come first, so that where a beam and a column tie, the hinge goes to the beam.
    for story, (shapes, load) in enumerate(zip(beam_shapes, loads, strict=True), 1):
        for bay, shape in enumerate(shapes):
            left, right = joints[story][bay : bay + 2]
            beam = builder.steel(f"beam {story}-{bay + 1}", "beam", story, left, right, shape, load=load)
            strength = overstrength * fy * shape.si.plastic_modulus
            builder.beam_hinges(beam, strength, offset=offset, reduction=reduction, in_span=span_hinges)

    for story, shapes in enumerate(column_shapes, 1):
        for line, (shape, kind) in enumerate(zip(shapes, column_kinds(len(spans)), strict=True)):
            name, ends = f"column {story}-{line + 1}", (joints[story - 1][line], joints[story][line])
            stiffness = modulus * shape.si.area * (1 if axial_deformation else _RIGID)
            column = builder.steel(name, "column", story, *ends, shape, axial_stiffness=stiffness, kind=kind)
            squash_load = fy * shape.si.area if axial_interaction else None
            builder.column_hinges(column, fy * shape.si.plastic_modulus, base=story == 1, squash_load=squash_load)
    return builder.frame()
