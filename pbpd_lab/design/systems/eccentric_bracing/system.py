"""The eccentrically braced frame: two braces in each bay stop short of midspan, and the link between them yields."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from pbpd_lab.analysis import Frame
from pbpd_lab.building import Building
from pbpd_lab.calculation import Term, over, sqrt
from pbpd_lab.checks import LENGTH, Arguments, rounded_up
from pbpd_lab.components import Section, catalog
from pbpd_lab.components.catalogs import Family
from pbpd_lab.components.links import SHEAR_ROTATION, Link, welded_links
from pbpd_lab.design.method.column_trees import probable_strength
from pbpd_lab.design.sizing.briefs import Brief
from pbpd_lab.design.sizing.regions import regional
from pbpd_lab.design.sizing.schedule import Checks, steel_shape
from pbpd_lab.design.system import MULTIPLIER, Options, keep_family, keep_ratios
from pbpd_lab.design.systems.bracing import (
    ChevronFrame,
    Chevrons,
    beam_chooser,
    choose_columns,
    column_drift,
    column_tree_moments,
    from_both_sides,
    sum_rows_above,
    worst_axial,
)
from pbpd_lab.design.systems.columns import Columns, headroom
from pbpd_lab.design.systems.common import expected_strength
from pbpd_lab.design.systems.eccentric_bracing.model import Story, eccentric_frame
from pbpd_lab.errors import DeformationLimitError
from pbpd_lab.units import Array, Quantity


class _Links(NamedTuple):
    """The link of each story and its length in each bay, with the width of the widest bay and its link's length."""

    shapes: list[Section]
    lengths: Array
    widest_bay: Term
    widest_length: Term


class _HalfBay(NamedTuple):
    """The lengths and forces of the beam and the brace on one side of a link, in SI."""

    beam_length: float
    thrust: float
    moment: float
    shear: float
    brace_length: float
    brace_force: float


@dataclass(frozen=True, eq=False, kw_only=True)
class EccentricBracedFrame(ChevronFrame):
    """A link at the middle of every bay, spliced between two pin-ended beams. Besides the options of every `System`:

    - `links`: a family of I-shapes. By default each link is welded from plates, to yield in shear at its demand.
    - `link_length`: e, a length, the same in every bay. By default it is the least share of each bay, from a tenth up
      in hundredths, at which a shear link can take the rotation.
    - `beams`, `braces`, `columns`: the families to choose from, as for `components.catalog`.
    - `strain_hardening`: a link's largest shear over its expected yield shear.
    """

    links: Family | None = None
    link_length: Quantity | None = None
    braces: Family = regional("tubes")
    strain_hardening: float = 1.25

    name = "eccentrically braced frame"
    period_rule = (0.03, 0.75)
    code_factors = (8.0, 4.0)
    families = ("beams", "braces", "columns")

    def check_options(self, check: Arguments) -> None:
        keep_ratios(self, check, strain_hardening=MULTIPLIER)
        length = 0.0 if self.link_length is None else check.scalar("link_length", self.link_length, LENGTH)
        if 2 * length > min(self.si.spans):
            check.fail("link_length", self.link_length, "Keep it within half of the narrowest bay.")
        if any(shape.si.form != "I" for shape in keep_family(self, check, "links")):
            check.fail("links", self.links, "A link must be an I-shape. Give a family such as 'W' or 'HEB'.")

    @property
    def _elastic_strain(self) -> float:
        """The strain of a brace or a column when the links yield, if it is sized for their probable shear."""
        steel, overstrength = self.si.steel, self.strain_hardening * self.expected_strength
        return steel.resistance_factor * steel.yield_stress / steel.modulus / overstrength

    def _shear_drift(self, building: Building) -> float:
        """The part of the yield drift that comes from the braces' strain."""
        return float(np.mean(self._elastic_strain / Chevrons.of(building, self.si.spans).strain_per_drift))

    def estimate_yield_drift(self, building: Building) -> float:
        return self._shear_drift(building) + column_drift(building, self.si.spans.sum(), self._elastic_strain)

    def alternatives(self) -> Iterator[Options]:
        for name in ("links", "link_length"):
            if getattr(self, name) is not None:
                yield {name: None}
        yield from super().alternatives()

    def _link_lengths(self, plastic_drift: float) -> Array:
        """The length of the link in each bay, in m."""
        if self.link_length is not None:
            return np.full_like(self.si.spans, Arguments().scalar("link_length", self.link_length, LENGTH))
        return self.si.spans * np.clip(np.ceil(100 * plastic_drift / SHEAR_ROTATION - 1e-9) / 100, 0.1, 0.5)

    def proportion(self, brief: Brief) -> Frame:
        links = self._links(brief)
        V_pr, shears = self._probable_shears(brief, links)
        beams, braces = self._beams_and_braces(brief, links, V_pr)
        columns = self._columns(brief, beams, links.lengths, shears)
        stories = list(map(Story, links.shapes, beams, braces))
        return eccentric_frame(self.si, brief.building, links.lengths, stories, columns)

    def _links(self, brief: Brief) -> _Links:
        """Choose each story's link for its shear and its rotation."""
        sheet, widest = brief.sheet, self.si.spans.argmax()
        B = sheet.given("Width of all the bays", "B", self.si.spans.sum(), "m")
        V_u = sheet.step("Link shears, from the work equation", "V_u", brief.story_shears * brief.heights / B, "N")
        # The columns' stretch adds nothing to the first story's drift, so there the link must supply the rest.
        racking = min(self._shear_drift(brief.building), brief.yield_drift)
        theta = sheet.given("Largest target drift, less the racking at yield", "θ_pl", max(brief.drift - racking, 0))
        lengths = self._link_lengths(theta.value)
        L = sheet.given("Widest bay", "L", self.si.spans[widest], "m")
        e = sheet.given("Its link's length", "e", lengths[widest], "m")
        gamma = sheet.step("Plastic rotation of that link", "γ_p", theta * L / e)

        links = [self._link(brief, story, shear, lengths, gamma.value) for story, shear in enumerate(V_u.value, 1)]
        return _Links(links, lengths, L, e)

    def _probable_shears(self, brief: Brief, links: _Links) -> tuple[Term, Array]:
        """The probable shear of the links: the largest in each story, and that of each story and bay."""
        sheet, (shapes, lengths, _, e) = brief.sheet, links
        strengths = np.array([[Link(shape, self.si.steel, length).strength for length in lengths] for shape in shapes])
        ratios = np.array([Link(shape, self.si.steel, e.value).length_ratio for shape in shapes])
        sheet.given(
            "Links chosen: e V_p/M_p, at most 1.6 for a shear link and from 2.6 for a flexural one", "ρ", ratios
        )
        V_n = sheet.given("Their strength, the lesser of V_p and 2 M_p/e", "V_n", strengths.max(axis=1), "N")
        R_y = expected_strength(brief, self)
        C_pr = sheet.given("Strain hardening", "C_pr", self.strain_hardening)
        V_pr = sheet.step("Probable link shears", "V_pr", probable_strength(overstrength=C_pr * R_y, nominal=V_n), "N")
        return V_pr, probable_strength(overstrength=C_pr.value * R_y.value, nominal=strengths)

    def _link(self, brief: Brief, story: int, shear: float, lengths: Array, rotation: float) -> Section:
        steel, length = self.si.steel, float(lengths.max())

        def checks(shape: Section) -> Checks:
            link = Link(shape, steel, length)
            return {
                "mechanism": over(shear, steel.resistance_factor * link.strength, "V_u/φV_n", "N"),
                f"rotation ({link.behavior} link)": over(rotation, link.rotation_capacity, "γ_p/γ_max"),
                "compactness": steel.compactness(shape),
            } | headroom(self.si, shape, brief.heights.value[story - 1])

        if rotation > SHEAR_ROTATION * (1 + 1e-9):
            needed, advice = length * rotation / SHEAR_ROTATION, "Lower the target drift"
            if needed <= 0.495 * self.si.spans.min():  # a link is at most half of its bay, also once this is rounded up
                advice += f", or make link_length at least {rounded_up(brief.building.units.length(needed), 3)}"
            raise DeformationLimitError(
                f"The link of story {story} cannot take the rotation: it must turn {rotation:.3f} rad, and even a "
                f"shear link allows only {SHEAR_ROTATION}. {advice}."
            )
        sizes = welded_links(steel, shear, length) if self.links is None else catalog(self.links)
        read = partial(steel_shape, forms=("I",))
        return brief.schedule.choose("link", story, sizes, checks, length=lengths.sum(), designated=True, read=read)

    def _half_bay(self, brief: Brief, L: Term, e: Term, V_pr: Term, w: Term) -> list[_HalfBay]:
        """The free body of each story, cut at the middle of the link."""
        sheet, h = brief.sheet, brief.heights
        a = sheet.step("Length of the beam outside the link", "a", (L - e) / 2, "m")
        L_b = sheet.step("Length of a brace", "L_b", sqrt(a**2 + h**2), "m")
        M_b = sheet.step("Beam moment at the link", "M_b", V_pr * e / 2 + w * a**2 / 8, "N*m")
        V_b = sheet.step("Beam shear", "V_b", M_b / a + w * a / 2, "N")
        R = sheet.step("Vertical force on a brace", "R_b", V_pr + V_b + w * e / 2, "N")
        N_b = sheet.step("Beam axial force", "N_b", R * a / h, "N")
        P_b = sheet.step("Brace force", "P_b", R * L_b / h, "N")
        rows = np.column_stack([term.value for term in (N_b, M_b, V_b, L_b, P_b)])
        return [_HalfBay(a.value, *row) for row in rows.tolist()]

    def _beams_and_braces(self, brief: Brief, links: _Links, V_pr: Term) -> tuple[list[Section], list[Section]]:
        """Choose the members that must stay elastic when the links reach their probable shear."""
        sheet, steel, (shapes, lengths, L, e) = brief.sheet, self.si.steel, links
        w = sheet.given("Beam loads", "w_b", self.si.loads(brief.building), "N/m")
        bays = [self._half_bay(brief, L, e, V_pr, w)]
        # The widest bay governs if the links are in proportion to their bays. With one length, a narrow bay may govern.
        if self.link_length is not None:
            for span in np.unique(self.si.spans)[:-1].tolist():
                bays.append(self._half_bay(brief, sheet.given("A narrower bay", "L′", span, "m"), e, V_pr, w))
        stories = list(zip(*bays, strict=True))

        def beam_checks(i: int, beam: Section) -> Checks:
            return {
                "axial and bending": max(
                    steel.axial_and_bending(beam, bay.thrust, bay.moment, bay.beam_length / 2) for bay in stories[i]
                ),
                "shear": steel.shear(beam, max(bay.shear for bay in stories[i])),
                "compactness": steel.compactness(beam, max(bay.thrust for bay in stories[i]), highly_ductile=False),
                "depth for the splice": over(shapes[i].si.depth, beam.si.depth, "d_link/d", "m"),
            } | headroom(self.si, beam, brief.heights.value[i])

        def brace_checks(i: int, brace: Section) -> Checks:
            forces = [(bay.brace_force, bay.brace_length) for bay in stories[i]]
            return {
                "buckling": max(steel.axial_and_bending(brace, force, 0, length) for force, length in forces),
                "compactness": steel.brace_compactness(brace, highly_ductile=False),
            }

        beams, braces, runs = [], [], (self.si.spans - lengths) / 2
        choose_beam, tubes = beam_chooser(self, brief, 2 * runs.sum()), self.shapes("braces", "BOX")
        for i, height in enumerate(brief.heights.value):
            beams.append(choose_beam(i + 1, partial(beam_checks, i)))
            length = 2 * np.hypot(runs, height).sum()
            braces.append(brief.schedule.choose("brace", i + 1, tubes, partial(brace_checks, i), length=length))
        return beams, braces

    def _columns(self, brief: Brief, beams: Sequence[Section], lengths: Array, shears: Array) -> Columns:
        """Choose the columns. Each carries the link shears above it, less the end reaction of its own floor's beam."""
        building = brief.building
        probable = sum_rows_above(shears) - shears * self.si.spans / (self.si.spans - lengths)
        gravity = sum_rows_above(np.outer(self.si.loads(building), self.si.spans)) / 2
        nominal = probable / (self.strain_hardening * self.expected_strength)
        states = [from_both_sides(gravity - sway, gravity + sway) for sway in (probable, nominal)]
        moments = column_tree_moments(self.si, brief, shears @ self.si.spans / building.si.heights)
        return choose_columns(self, brief, beams, worst_axial(self.si, building, states), moments)
