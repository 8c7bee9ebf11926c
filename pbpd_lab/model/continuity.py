"""Members that the user gave in several pieces. Dividing a member must not change how it yields.

Collinear pieces take their hardening stiffness from their total length. If they also have the same properties, and no
load acts on the joints between them, they get the same hinges as a single member.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pbpd_lab.errors import InputError
from pbpd_lab.model.builder import Builder
from pbpd_lab.model.connections import NEAR
from pbpd_lab.model.parts import Part
from pbpd_lab.model.structure import Member, Node, Slip


def add_slips(builder: Builder, parts: Sequence[Part]) -> None:
    """Add the slips of these `parts` to the builder, which already holds their members."""
    # Beams come first, so that where a beam and a column tie, the hinge goes to the beam.
    chains = sorted(_chains(builder.nodes, builder.members), key=lambda chain: parts[chain[0]].member.role == "column")
    for chain in chains:
        clear = sum(builder.length(index) - sum(parts[index].member.rigid) for index in chain)
        runs = [[chain[0]]]
        for index in chain[1:]:
            if _alike(parts[runs[-1][-1]], parts[index], builder.nodes):
                runs[-1].append(index)
            else:
                runs.append([index])
        wholes = [_as_one(parts[run[0]], parts[run[-1]]) for run in runs]
        for number, run in enumerate(runs):
            neighbors = wholes[number - 1] if number else None, wholes[number + 1] if run is not runs[-1] else None
            _add_run(builder, run, _without_inner_cuts(wholes[number], neighbors), clear)
        if len(chain) > 1:
            builder.join(chain)


def _chains(nodes: Sequence[Node], members: Sequence[Member]) -> Iterator[list[int]]:
    """Yield each chain of collinear, continuous members, in order. Most chains have one member."""
    meeting: dict[int, list[int]] = {}
    for index, member in enumerate(members):
        meeting.setdefault(member.end, []).insert(0, index)
        meeting.setdefault(member.start, []).append(index)
    pairs = (pair for pair in meeting.values() if len(pair) == 2)
    following = {first: second for first, second in pairs if _continues(members[first], members[second], nodes)}
    for index in sorted(set(range(len(members))) - set(following.values())):
        chain = [index]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        yield chain


def _continues(first: Member, second: Member, nodes: Sequence[Node]) -> bool:
    if first.end != second.start or first.role != second.role or first.pinned[1] or second.pinned[0]:
        return False
    start, joint, end = (complex(*nodes[node][:2]) for node in (first.start, first.end, second.end))
    is_straight = abs(((joint - start) / (end - start)).imag) * abs(end - start) < NEAR
    # A floor restrains a column laterally, as a support does. It does not support a horizontal beam vertically.
    is_held = nodes[first.end].support or (nodes[first.end].floor is not None and abs((end - start).imag) >= NEAR)
    return is_straight and not is_held


def _alike(first: Part, second: Part, nodes: Sequence[Node]) -> bool:
    if nodes[first.member.end].load or first.member.rigid[1] or second.member.rigid[0]:
        return False

    def properties(part: Part) -> tuple[object, ...]:
        member = part.member
        stiffnesses = member.axial_stiffness, member.flexural_stiffness
        options = part.hardening, part.designated, part.offset, part.reduction, part.deterioration
        return member.section, member.load, member.kind, *stiffnesses, *options

    # A concrete column's strengths depend on its computed axial force, so they can differ by rounding.
    return properties(first) == properties(second) and np.allclose(first.strengths, second.strengths, 1e-9, 0)


def _as_one(first: Part, last: Part) -> Part:
    start, end = first.member, last.member
    pinned, rigid = (start.pinned[0], end.pinned[1]), (start.rigid[0], end.rigid[1])
    return replace(first, member=start._replace(end=end.end, pinned=pinned, rigid=rigid))


def _without_inner_cuts(part: Part, neighbors: tuple[Part | None, Part | None]) -> Part:
    """Remove a hinge offset and a reduced section that a neighbor shares. They apply only at the beam's two ends."""
    left, right = (other and (other.offset, other.reduction) == (part.offset, part.reduction) for other in neighbors)
    return replace(
        part,
        offset=(0.0 if left else part.offset[0], 0.0 if right else part.offset[1]),
        reduction=(1.0 if left else part.reduction[0], 1.0 if right else part.reduction[1]),
    )


def _add_run(builder: Builder, run: list[int], whole: Part, clear: float) -> None:
    """Find the slips of the `whole` member, and assign each to the piece on which it lies."""
    alone = Builder(builder.building, builder.modulus)
    alone.nodes = builder.nodes
    alone.clear_lengths[alone.add(whole.member)] = clear
    if sum(map(max, whole.offset, whole.member.rigid)) >= alone.length(0):
        raise InputError(f"The two hinges of {whole.member.name!r} would meet. Give it a smaller hinge_offset.")
    whole.add_slips(alone, 0)
    lengths = np.array([builder.length(index) for index in run])
    shares, edges = lengths / lengths.sum(), np.append(0, lengths.cumsum() / lengths.cumsum()[-1])
    for slip in alone.slips:
        if slip.location == "length":
            builder.slips += [_shortened(slip, index, float(share)) for index, share in zip(run, shares, strict=True)]
            continue
        piece = int(np.searchsorted(edges[1:-1], slip.position))
        position = (slip.position - edges[piece]) / (edges[piece + 1] - edges[piece])
        builder.slips.append(slip._replace(member=run[piece], position=float(position)))
    for index in run:
        pieces = tuple(run) if len(run) > 1 else ()
        builder.members[index] = builder.members[index]._replace(details=alone.members[0].details, pieces=pieces)


def _shortened(slip: Slip, member: int, share: float) -> Slip:
    """An axial slip is a strain, so its force, its limits and its hardening are all in proportion to the length."""
    scaled = {name: share * getattr(slip, name) for name in ("low", "high", "hardening", "axial")}
    return slip._replace(member=member, **scaled)
