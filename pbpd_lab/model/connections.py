"""Checks that the members of a structure are connected to one another and to its supports."""

from collections.abc import Sequence

import numpy as np

from pbpd_lab.errors import InputError
from pbpd_lab.model.structure import Member, Node

NEAR = 1e-3  # m; points closer than this are treated as one point


def check_connections(nodes: Sequence[Node], members: Sequence[Member], labels: Sequence[str], floors: int) -> None:
    """Refuse a joint, a floor or a group of members that is not supported. `labels` describe the nodes."""
    if not members:
        raise InputError("The model has no members. Add its joints, and then its columns, beams and braces.")
    for loose in sorted(set(range(len(nodes))) - {end for member in members for end in (member.start, member.end)}):
        raise InputError(f"The {labels[loose]} has no member. Connect it, or leave it out.")
    for bare in sorted(set(range(floors)) - {node.floor for node in nodes}):
        raise InputError(f"Level {bare + 1} has no joint, so its floor stands on nothing. Add joints at that level.")
    _check_passing(nodes, members, labels)
    held = _reached({index for index, node in enumerate(nodes) if node.support}, members)
    for member in members:
        if member.start not in held:
            raise InputError(
                f"{member.name!r}, from the {labels[member.start]}, is disconnected: no chain of members leads from it "
                "to a support. Add the member or the support that should hold it."
            )


def _check_passing(nodes: Sequence[Node], members: Sequence[Member], labels: Sequence[str]) -> None:
    """Refuse a joint that lies along a member without being connected to it. A drawing would hide that mistake."""
    points = np.array([complex(node.x, node.y) for node in nodes])
    for member in members:
        chord = points[member.end] - points[member.start]
        local = (points - points[member.start]) * abs(chord) / chord
        passed = (np.abs(local.imag) < NEAR) & (local.real > NEAR / 2) & (local.real < abs(chord) - NEAR / 2)
        if passed.any():
            raise InputError(
                f"{member.name!r} runs past the {labels[passed.argmax()]}, but is not connected to it. Give it as two "
                "members that meet there."
            )


def _reached(supports: set[int], members: Sequence[Member]) -> set[int]:
    neighbors: dict[int, list[int]] = {}
    for member in members:
        neighbors.setdefault(member.start, []).append(member.end)
        neighbors.setdefault(member.end, []).append(member.start)
    reached, edge = set(supports), supports
    while edge:
        edge = {other for node in edge for other in neighbors[node]} - reached
        reached |= edge
    return reached
