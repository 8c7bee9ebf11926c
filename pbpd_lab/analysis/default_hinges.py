"""The default deterioration parameters of each member, from its section and its gravity load."""

import math
from functools import cached_property

from pbpd_lab.components import ConcreteSection, Section, hinge_regressions
from pbpd_lab.components.concrete_members import ConcreteMember
from pbpd_lab.components.hinge_regressions import Fit
from pbpd_lab.errors import AssumptionWarning, InputError, RangeWarning, warn
from pbpd_lab.model.frame import Frame
from pbpd_lab.model.structure import SectionDetails, Slip
from pbpd_lab.solver import condensed
from pbpd_lab.units import Array

# No regression covers these members. A truss's special segment keeps its strength up to its design rotation limit.
_ASSUMED = {
    "wall": Fit(1.13, 0.02, 0.05, 0.2, 0.07, 0.5),
    "link": Fit(1.3, 0.03, 0.15, 0.4, 0.2, 1.5),
    "segment": Fit(1.3, 0.07, 0.15, 0.4, 0.25, 3.0),
}
_LIGHT_HOOPS = 0.002  # the least transverse steel ratio among the regression's tests


class DefaultHinges:
    """Finds the deterioration parameters member by member, and collects the warnings until `warn` is called."""

    def __init__(self, frame: Frame) -> None:
        self._structure, self._outside = frame.si, dict[str, tuple[str, ...]]()
        self._unknown_hoops: list[str] = []
        self._ends: dict[int, list[Slip]] = {}
        for slip in frame.si.slips:
            if slip.moment and not slip.axial and slip.location != "span":
                self._ends.setdefault(frame.si.pieces(slip.member)[0], []).append(slip)

    @cached_property
    def _compression(self) -> Array:
        return (-condensed(self._structure).under_gravity_alone()[:, 0]).clip(0)

    def of(self, index: int) -> dict[str, float]:
        """The fields of a `Deterioration` for the member with this index."""
        member = self._structure.members[index]
        if member.role in _ASSUMED:
            fit = _ASSUMED[member.role]
        elif member.details and isinstance(member.details.section, ConcreteSection):
            fit = self._concrete(index, member.details.section)
        elif member.details and isinstance(shape := member.details.section, Section) and shape.si.depth > 0:
            fit = self._steel(index, shape, member.details)
        else:
            raise InputError(
                f"{member.name!r} is a {member.section}, whose plates are not known, so no regression can give its "
                f"hinges. Pass {member.role}s=analysis.Deterioration(...), or make it with components.plate_section."
            )
        if fit.outside:
            self._outside[member.name] = fit.outside
        return {name: float(value) for name, value in zip(fit._fields[:-1], fit[:-1], strict=True)}

    def _steel(self, index: int, section: Section, details: SectionDetails) -> Fit:
        member, shape, stress = self._structure.members[index], section.si, details.yield_stress
        web = (shape.depth - 2 * (shape.flange_thickness + shape.root_radius)) / shape.web_thickness
        structure, pieces = self._structure, self._structure.pieces(index)
        length, ends = details.length or structure.length(index), self._ends[pieces[0]]
        if member.role == "column":
            load = min(float(self._compression[index]) / (shape.area * stress), 0.9)
            fit = hinge_regressions.steel_column(web, length / shape.weak_radius, load)
        else:
            if len(ends) == 2:
                length *= (structure.distance(ends[1]) - structure.distance(ends[0])) / sum(
                    map(structure.length, pieces)
                )
            is_pinned = any(any(structure.members[piece].pinned) for piece in pieces)
            modulus = member.axial_stiffness / shape.area
            fit = hinge_regressions.steel_beam(
                web=web,
                flange=shape.flange_width / (2 * shape.flange_thickness),
                unbraced=min(0.086 * modulus / stress, length / shape.weak_radius),  # braced as AISC 341 asks
                span=(length if is_pinned else length / 2) / shape.depth,
                depth=shape.depth,
                yield_stress=stress,
                reduced=details.reduced,
            )
        if shape.form != "I" or details.weak_axis:
            return fit._replace(outside=("a section that is not an I bent about its strong axis", *fit.outside))
        return fit

    def _concrete(self, index: int, section: ConcreteSection) -> Fit:
        shape, (strength, stress, _) = section.si, section.si.materials
        if isinstance(section, ConcreteMember):
            hoops, spacing = section.ties.area_per_length / shape.width, section.ties.spacing
        else:
            hoops, spacing = _LIGHT_HOOPS, shape.depth / 2
            self._unknown_hoops.append(self._structure.members[index].name)
        return hinge_regressions.concrete(
            load=float(self._compression[index]) / (shape.area * strength),
            hoops=hoops,
            strength=strength,
            buckling=spacing / shape.bar_diameter * math.sqrt(stress / 100e6),
            bars=shape.steel_ratio,
        )

    def warn(self) -> None:
        if self._outside:
            # One example of each input that is out of range.
            examples = {
                fault.partition(" = ")[0]: f"{name!r} has {fault}"
                for name, faults in reversed(self._outside.items())
                for fault in faults
            }
            warn(
                f"The hinge regressions are used outside the range of their tests for {len(self._outside)} of the "
                f"members: {'; '.join(examples.values())}. Give beams= or columns= to use rules of your own.",
                RangeWarning,
            )
        if self._unknown_hoops:
            warn(
                f"The hoops of {len(self._unknown_hoops)} concrete members, such as {self._unknown_hoops[0]!r}, are "
                f"not known. Light ones were assumed: a ratio of {_LIGHT_HOOPS:.1%}, at half the depth. If you know "
                "better, give beams= and columns=.",
                AssumptionWarning,
            )
