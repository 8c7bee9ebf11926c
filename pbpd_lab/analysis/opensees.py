"""A frame as a script for OpenSeesPy. Its fixed text is in opensees_script.txt, in named blocks."""

import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from importlib.resources import files

from pbpd_lab.analysis.backbones import yield_moments
from pbpd_lab.checks import Arguments
from pbpd_lab.model.frame import Frame, require_frame
from pbpd_lab.model.rules import Backbone, Buckling, IMKRule, Takeda
from pbpd_lab.model.structure import Member, Slip, Structure
from pbpd_lab.units import GRAVITY

# These differences are measured by the tests, and by the benchmarks agreement and collapse_agreement.
_DIFFERENCES = {
    "takeda": "Concrete hinges are Hysteretic, whose small inner loops are not quite Takeda's, and they harden by at "
    "least 0.3% in 0.01 rad, to converge. Peak drifts differ by up to 2%.",
    "span": "Hinges within a span harden by at least 0.3% in 0.01 rad, to converge. Peak drifts differ by up to 2%.",
    "buckling": "Braces that buckle have the same curve in one push, and the base shear differs by about 1%, or by up "
    "to 10% just where one buckles. In cycles they aim at their last peak, and do not straighten as ours do. The "
    "largest drift then differs by up to 20%, and a single story's by 40% or more.",
    "strip": "The strips are added after gravity, so they carry none of it. The base shear differs by up to 1%, and "
    "the largest drift by about 2% in the median, but a single story's by up to 20%.",
    "backbone": "A hinge with a backbone keeps the strength that it has under gravity, and is more flexible after its "
    "drop. The strengths before and after agree within 1%, but drops come up to 0.3% of roof drift later.",
    "imk": "Hinges that deteriorate are IMKBilin or IMKPeakOriented, with only the modes of cyclic loss that ours "
    "have; see MODES. IMKBilin unloads more softly once it is at its residual strength, and can stay there where ours "
    "wears out. Until something breaks, the base shear differs by about 1% or less. Peak drifts differ by up to about "
    "2%, and more on the verge of collapse. The median collapse intensity differs by up to 3%, and one record's by "
    "about 6%. Ours also counts it as a collapse when a beam with broken ends falls under its load, and this script "
    "looks only at drift.",
    "breaking": "Whatever fractures does so after the step that takes it past its limit, so a drop in a push comes a "
    "step or more later. Beyond a drop, members may break in another order, and the base shear then differs by 10% of "
    "its peak or more. Where braces both buckle and fracture, a story's peak drift differs by up to 55%.",
}


class _Call:
    """A function call in the script. Text is written as a literal, so that a member's name cannot inject code."""

    def __init__(self, function: str, *values: object, **options: object) -> None:
        self.function, self.values, self.options = function, values, options

    def __str__(self) -> str:
        options = (f"{name}={_literal(value)}" for name, value in self.options.items())
        return f"{self.function}({', '.join([*map(_literal, self.values), *options])})"

    def functions(self) -> Iterator[str]:
        yield self.function
        for value in (*self.values, *self.options.values()):
            for inner in value if isinstance(value, list) else [value]:
                yield from inner.functions() if isinstance(inner, _Call) else ()


def _literal(value: object) -> str:
    if isinstance(value, list) and value and isinstance(value[0], _Call):
        return "[" + "".join(f"\n    {call}," for call in value) + "\n]"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, float):
        text = f"{value:.7g}"
        return text if re.search("[.e]", text) else f"{text}.0"  # OpenSees tells a float from an int
    return ascii(str(value)) if isinstance(value, str) else str(value)


def to_opensees(frame: Frame, *, p_delta: bool = False) -> str:
    """Return the text of an OpenSeesPy script that builds a frame, in N, m and s.

    - `frame`: the frame to export.
    - `p_delta`: whether the script has a leaning column.

    Running the text builds the model, applies gravity, and defines `floor_nodes`, which carry the floors' masses. It
    also defines a ``pushover`` and a ``time_history``, which can stop at a `collapse_drift`. Hinges that deteriorate
    become IMKBilin or IMKPeakOriented. The script's first lines say where its rules differ from ours.
    """
    require_frame(frame)
    with Arguments() as check:
        p_delta = check.flag("p_delta", p_delta)
    structure, members = frame.si, list(_members(frame))
    # OpenSees could not tell slack strips from taut ones under gravity, so they come after it.
    strips = [call for call in members if "strip" in call.functions()]
    rest = [call for call in members if call not in strips]
    leaning = [_Call("leaning_column", structure.leaning.tolist())] if p_delta else []
    used = {"head", "solve"} | {function for call in (*members, *leaning) for function in call.functions()}
    if used & {"imk", "spring"}:
        used |= {"imk", "breaking"}
    if "breaks_at" in used:
        used.add("breaking")

    text = files("pbpd_lab.analysis").joinpath("opensees_script.txt").read_text(encoding="ascii")
    _, *pieces = re.split(r"^#: (\w+)\n", text, flags=re.MULTILINE)
    blocks = dict(zip(pieces[::2], pieces[1::2], strict=True))
    helpers = "".join(block for name, block in blocks.items() if name in used).replace("$differences", _notes(used))
    floors = [
        f"LEVELS = {_literal(frame.building.si.levels.tolist())}",
        f"MASSES = {_literal((structure.weights / GRAVITY).tolist())}",
    ]
    groups: list[Sequence[object]] = [floors, list(_joints(structure)), rest, [*leaning, "apply_gravity()"], strips]
    model = "\n\n".join("\n".join(map(str, group)) for group in groups if group)
    return f"{helpers}\n\n{model}\n{blocks['tail']}"


def _notes(used: set[str]) -> str:
    notes = [
        textwrap.fill(f"- {note}", 116, subsequent_indent="  ") for key, note in _DIFFERENCES.items() if key in used
    ]
    if not notes:
        return "\nEvery rule here is the same as in pbpd-lab.\n"
    return "\n".join(["\nWhere this differs from pbpd-lab:", *notes, ""])


def _joints(structure: Structure) -> Iterator[_Call]:
    """The script's joints, floor by floor, since the first joint of each floor carries its mass."""
    turning = {end for m in structure.members for end, pin in zip((m.start, m.end), m.pinned, strict=True) if not pin}
    for index, node in sorted(enumerate(structure.nodes), key=lambda each: each[1].floor or 0):
        held = int(bool(node.support))
        fixed = (held, held, int(node.support == "fixed" or index not in turning))
        options = {
            "floor": 0 if node.floor is None else node.floor + 1,
            "fixed": any(fixed) and fixed,
            "load": node.load,
        }
        yield _Call("joint", index + 1, float(node.x), float(node.y), **{k: v for k, v in options.items() if v})


def _members(frame: Frame) -> Iterator[_Call]:
    structure, slips = frame.si, list(frame.si.slips)
    if any(isinstance(slip.rule, Backbone) for slip in slips):
        for index, (low, high) in yield_moments(frame).items():
            slips[index] = slips[index]._replace(low=low, high=high)
    places: list[dict[str, list[Slip]]] = [{} for _ in structure.members]
    for slip in slips:
        places[slip.member].setdefault(slip.location, []).append(slip)

    for member, hinges in zip(structure.members, places, strict=True):
        start, end = structure.nodes[member.start], structure.nodes[member.end]
        length, head = math.dist(start[:2], end[:2]), (member.name, member.section, member.start + 1, member.end + 1)
        if all(member.pinned) and not member.load and set(hinges) <= {"length"} and not any(member.rigid):
            leans_right = (end.x - start.x) * (end.y - start.y) > 0
            yield _Call("bar", *head, _bar_law(member, hinges.get("length", []), length, leans_right))
            continue
        calls = [_Call("pin", at) for at, pinned in zip((0.0, 1.0), member.pinned, strict=True) if pinned]
        ends: list[int | _Call] = [member.start + 1, member.end + 1]
        yields_in_shear = any(slip.shear for slip, *_ in hinges.values())
        for group in hinges.values():
            slip = group[0]
            if not isinstance(slip.rule, IMKRule):
                calls += _hinge(group, length)
                continue
            at, (kind, stiffness, rule) = float(slip.position), _imk(member, slip, slip.rule, length)
            if yields_in_shear and at in (0, 1):
                ends[int(at)] = _Call("spring", ends[int(at)], at, kind, stiffness, *rule)
                calls.append(_Call("twin", at, stiffness))
            else:
                calls.append(_Call("imk", at, kind, stiffness, *rule))
        shear = member.shear_stiffness if math.isfinite(member.shear_stiffness) else 0
        options = {"load": float(member.load), "GA": shear, "rigid": any(member.rigid) and member.rigid}
        stiffnesses = float(member.axial_stiffness), float(member.flexural_stiffness)
        given = {name: value for name, value in options.items() if value}
        yield _Call("member", member.name, member.section, *ends, *stiffnesses, calls, **given)


def _hinge(slips: Sequence[Slip], length: float) -> list[_Call]:
    """The calls for the slips at one place: the faces of a yield surface, the stations of a span, or a single slip."""
    if isinstance(slips[-1].rule, Backbone):
        return [_backbone(slip, slip.rule) for slip in slips if isinstance(slip.rule, Backbone)]
    slip = slips[0]
    if slip.axial and slip.moment:  # the first face is P/2Py + M/Mp
        return [_Call("column_hinge", slip.position, slip.high, slip.high / (2 * slip.axial), slip.hardening)]
    if math.isinf(slip.low):
        return [_Call("span", [round(each.position, 5) for each in slips], slip.high, slip.hardening)]
    # In the script, shear and axial hinges deform by a length. Here they deform by a strain.
    scale = 1.0 if slip.moment else length
    options: dict[str, object] = {} if slip.moment else {"force": "Vy" if slip.shear else "P"}
    if math.isfinite(slip.fracture):
        options["fracture"] = _Call("breaks_at", slip.fracture * scale)
    law = slip.position, slip.high / scale, slip.low / scale, slip.hardening / scale**2
    if isinstance(slip.rule, Takeda):
        return [_Call("takeda", *law, slip.rule.stiffness / scale**2, **options)]
    return [_Call("hinge", *law, **options)]


def _imk(member: Member, slip: Slip, rule: IMKRule, length: float) -> tuple[str, float, tuple[float, ...]]:
    """The arguments of the script's `imk_law`: the material's name, the spring's stiffness, and the rest."""
    kind = "IMKPeakOriented" if rule.peak_oriented else "IMKBilin"
    clear = length - sum(member.rigid)
    flexibility = clear / (6 * member.flexural_stiffness) + 2 / (member.shear_stiffness * clear)
    # The material reports a secant as its tangent, and the element converges on that only if the spring is a few times
    # stiffer than the member. The falling branch must also stay longer than the spring's own rotation.
    stiffness = max(4 / flexibility, 4 * rule.ratio * max(slip.high, -slip.low) / rule.post_cap)
    capacity = rule.capacity if math.isfinite(rule.capacity) else 0.0
    backbone = rule.ratio, rule.cap, rule.post_cap, rule.residual, slip.fracture
    return kind, stiffness, (slip.high, slip.low, *backbone, capacity)


def _backbone(slip: Slip, rule: Backbone) -> _Call:
    low = max(slip.low, -1e3 * slip.high)
    return _Call(
        "backbone", slip.position, slip.high, low, slip.hardening, rule.cap, rule.ultimate, rule.high / slip.high
    )


def _bar_law(member: Member, slips: Sequence[Slip], length: float, leans_right: bool) -> _Call:
    stiffness = float(member.axial_stiffness)
    if not slips:
        return _Call("material", "Elastic", stiffness)
    (slip,) = slips
    tension, compression = slip.high / length, -slip.low / length
    hardening = slip.hardening / length
    if not isinstance(slip.rule, Buckling):
        law = _Call("bilinear", stiffness, tension, -compression, hardening)
    elif not compression:
        law = _Call("strip", stiffness, tension, leans_right)
    else:
        law = _Call("buckling", stiffness, tension, compression, slip.rule.residual, slip.rule.bow)
        compression *= slip.rule.residual
    if math.isinf(slip.fracture):
        return law
    reach = slip.fracture * (1 + hardening / stiffness)  # to which the elastic strain adds
    shortest = -reach - compression / stiffness if compression else -1.0  # a strip tears only in tension
    return _Call("breaking", law, shortest, reach + tension / stiffness)
