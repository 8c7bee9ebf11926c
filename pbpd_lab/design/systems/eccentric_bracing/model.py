"""The analysis model of an eccentrically braced frame. Beams, braces and column bases are pinned."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from pbpd_lab.analysis import Frame
from pbpd_lab.building import Building
from pbpd_lab.components import Section
from pbpd_lab.components.links import Link, web_area
from pbpd_lab.design.system import Plan
from pbpd_lab.design.systems.bracing import add_columns
from pbpd_lab.design.systems.columns import Columns
from pbpd_lab.model.builder import Builder
from pbpd_lab.units import Array


class Story(NamedTuple):
    """The sections of one story."""

    link: Section
    beam: Section
    brace: Section


def eccentric_frame(
    plan: Plan, building: Building, lengths: Array, stories: Sequence[Story], columns: Columns
) -> Frame:
    """Members are named ``"link 2-1"`` (floor 2, bay 1), ``"beam 2-1 left"``, ``"brace 2-1 right"`` and so on."""
    builder = plan.builder(building)
    builder.grid(plan.positions, "pinned")
    for story, (sizes, load) in enumerate(zip(stories, plan.loads(building).tolist(), strict=True), 1):
        _add_bays(builder, plan, lengths.tolist(), story, sizes, load)
        add_columns(builder, plan, story, columns, top_hinge=story < len(stories) or story == 1)
    return plan.frame(builder)


def _add_bays(builder: Builder, plan: Plan, lengths: list[float], story: int, sizes: Story, load: float) -> None:
    steel, lines, (link, beam, brace) = plan.steel, plan.positions, sizes
    below, above = ([builder.joint(x, level) for x in lines] for level in (story - 1, story))
    for bay, length in enumerate(lengths):
        place, middle = f"{story}-{bay + 1}", (lines[bay] + lines[bay + 1]) / 2
        # The link's ends are free of the rigid floor, so the beams carry the braces' thrust.
        left, right = (builder.node(middle + way * length / 2, builder.levels[story]) for way in (-1, 1))
        stiffness = steel.shear_modulus * web_area(link)
        segment = builder.steel(f"link {place}", "link", story, left, right, link, load=load, shear_stiffness=stiffness)
        builder.shear_yield(segment, Link(link, steel, length).plastic_shear, True)
        builder.beam_hinges(segment, steel.plastic_moment(link))

        add_beam = partial(builder.steel, role="beam", story=story, shape=beam, load=load)
        add_hinge = partial(builder.hinge, strength=steel.plastic_moment(beam), squash_load=steel.squash_load(beam))
        first = add_beam(f"beam {place} left", start=above[bay], end=left, pinned=(True, False))
        second = add_beam(f"beam {place} right", start=right, end=above[bay + 1], pinned=(False, True))
        add_hinge(first, "right end", 1.0, designated=False)
        add_hinge(second, "left end", 0.0, designated=False)

        for side, foot, head in (("left", below[bay], left), ("right", below[bay + 1], right)):
            member = builder.steel(f"brace {place} {side}", "brace", story, foot, head, brace, pinned=(True, True))
            buckling_load = steel.buckling_load(brace, builder.length(member))
            builder.axial_yield(member, steel.squash_load(brace), buckling_load, False)
