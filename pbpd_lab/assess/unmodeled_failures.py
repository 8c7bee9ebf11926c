"""Finding the failures that make an analysis of a design meaningless.

No column of the model can buckle or crush, so the model may seem to behave well where the real frame would fall.
"""

from collections.abc import Iterator
from dataclasses import replace

from pbpd_lab.components import Section
from pbpd_lab.design import Design
from pbpd_lab.design.sizing.schedule import PASSES, ratio_text
from pbpd_lab.errors import InputError
from pbpd_lab.solver import condensed


def why_no_analysis(result: Design) -> str:
    """Why the analyses of this design's model deserve no verdict. It is empty if they do."""
    if worst := max(_under_gravity(result), default=None):
        return f"The frame fails under gravity alone: {_in_words(*worst)}."
    if not _stands(result):
        return "The frame fails under gravity alone: its model collapses, or buckles sideways."
    if worst := max(_in_the_earthquake(result), default=None):
        return f"In the earthquake, {_in_words(*worst)}. The model cannot represent that failure."
    return ""


def is_overloaded(result: Design) -> bool:
    """Whether a member that is meant to stay elastic fails its first check, which is one of strength."""
    return any(next(iter(member.checks.values())) > PASSES for member in result.members if not member.designated)


def _in_words(ratio: float, kind: str, story: int, strength: str) -> str:
    return f"the {kind} of story {story} is loaded to {ratio_text(ratio)} times its {strength}"


def _under_gravity(result: Design) -> Iterator[tuple[float, str, int, str]]:
    failing = {(member.kind, member.story) for member in result.members if not member.adequate}
    for member in result.members:
        if (ratio := member.checks.get("gravity", 0)) > PASSES:
            yield ratio, member.kind, member.story, "design strength"
    structure, steel = result.frame.si, result.system.si.steel
    compressions = -condensed(structure).under_gravity_alone()[:, 0]
    for index, (part, compression) in enumerate(zip(structure.members, compressions, strict=True)):
        if part.details and (part.role == "column" or (part.kind, part.story) in failing):
            shape = part.details.section
            if isinstance(shape, Section):
                own = replace(steel, yield_stress=part.details.yield_stress or steel.yield_stress)
                strength = own.buckling_load(shape, structure.length(index))
            else:
                strength = shape.si.axial_strength
            if compression > strength:
                yield compression / strength, part.kind or part.role, part.story, "strength in compression"


def _stands(result: Design) -> bool:
    from pbpd_lab.solver.plastic_path import under_gravity  # scipy is slow to import

    try:
        under_gravity(condensed(result.frame.si), True)
    except InputError:
        return False
    return True


def _in_the_earthquake(result: Design) -> Iterator[tuple[float, str, int, str]]:
    """Members whose compression alone exceeds their nominal strength, which has no resistance factor."""
    for member in result.members:
        for part in (part for check in member.checks.values() for part in getattr(check, "parts", ())):
            if part.symbols == "P_u/φP_n":
                strength = part.capacity / result.system.si.steel.resistance_factor
            elif part.symbols == "P_u/P_max":
                strength = member.size.si.axial_strength
            else:
                continue
            if part.demand > strength and not member.adequate:
                yield part.demand / strength, member.kind, member.story, "strength in compression"
