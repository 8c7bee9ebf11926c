"""Column trees: the free body of one column line when the mechanism has formed.

Goel and Chao describe the free body in words, at the end of chapter 3 and in Figure 3-8. The equations are our own
statement of its equilibrium.
"""

from typing import Generic, NamedTuple, TypeVar

from pbpd_lab.calculation import ByFloor, Value, total, total_above
from pbpd_lab.units import Array

Number = TypeVar("Number", float, Array)


def probable_strength(*, overstrength: Value | float, nominal: Value) -> Value:
    """M_pr = Ω_b M_p: the most that a yielding member can apply to the members around it.

    Source: Goel and Chao's description of the column tree.

    - `overstrength`: Ω_b, the factor for the expected yield stress and for strain hardening, without unit.
    - `nominal`: M_p, in N·m. For a member that yields in shear or axially it is a force, in N.
    """
    return overstrength * nominal


def hinge_shear(*, end_moments: Number, clear_span: Number, load: Number) -> Number:
    """V_h = ΣM_pr/L′ + w L′/2: the shear at a beam's hinge, in N.

    Source: our own, from the equilibrium of the beam between its hinges.

    - `end_moments`: ΣM_pr, the sum of the moments at the beam's two hinges, in N·m.
    - `clear_span`: L′, the distance between the hinges, in m.
    - `load`: w, the gravity load, in N/m. It is positive at the hogging hinge, and negative at the sagging hinge.
    """
    return end_moments / clear_span + load * clear_span / 2


def joint_moment(*, moment: Number, shear: Number, offset: Number, load: Number) -> Number:
    """M_j = M_pr + V_h e + w e²/2: the moment that one beam applies at the column's centerline, in N·m.

    Source: our own, from the equilibrium of the beam between its hinge and the centerline.

    - `moment`: M_pr, at the hinge, in N·m.
    - `shear`: V_h, at the hinge, in N.
    - `offset`: e, the distance from the centerline to the hinge, in m.
    - `load`: w, in N/m, with the same sign as in `hinge_shear`.
    """
    return moment + shear * offset + load * offset**2 / 2


def bottom_moments(*, shears: ByFloor, story_heights: ByFloor, joint_moments: ByFloor) -> ByFloor:
    """Σ (Vⱼ h_sj − M_j), summed over j ≥ i: the column's moment at the bottom of each story, in N·m.

    Source: our own, from the equilibrium of the column above that section.

    - `shears`: the column's shear in each story, in N.
    - `story_heights`: h_s, in m.
    - `joint_moments`: M_j, from all the beams at each floor, in N·m.
    """
    return total_above(shears * story_heights - joint_moments)


def top_moments(*, shears: ByFloor, story_heights: ByFloor, bottom_moments: ByFloor) -> ByFloor:
    """V h_s − M_bot: the column's moment at the top of each story, in N·m.

    Source: our own, from the equilibrium of one story of the column.

    - `shears`: the column's shear in each story, in N.
    - `story_heights`: h_s, in m.
    - `bottom_moments`: M_bot, in N·m.
    """
    return shears * story_heights - bottom_moments


class Tree(NamedTuple, Generic[ByFloor]):
    """The forces of a column tree, in N and N·m. End moments are positive in double curvature."""

    resisting_moment: ByFloor  # of the beams and the base together
    p_delta_moment: ByFloor | None  # about the base
    lateral_forces: ByFloor
    shears: ByFloor
    bottom_moments: ByFloor
    top_moments: ByFloor


def column_tree(
    *,
    forces: ByFloor,
    overturning: ByFloor,
    levels: ByFloor,
    story_heights: ByFloor,
    joint_moments: ByFloor,
    base_moment: ByFloor | float,
    p_delta_forces: ByFloor | None = None,
) -> Tree[ByFloor]:
    """Scale the lateral forces by λ so that Σ (λ Fᵢ + Qᵢ) hᵢ = M_pc + Σ M_j, and find the column's shears and moments.

    Source: Goel and Chao, Figure 3-8. The equation is our own statement of its equilibrium about the base.

    - `forces`, `overturning`: the design forces Fᵢ, in N, and their moment Σ Fᵢ hᵢ, in N·m.
    - `levels`, `story_heights`: the height hᵢ of each floor above the base, and that of each story, in m.
    - `joint_moments`: M_j, from all the beams at each floor, in N·m.
    - `base_moment`: the plastic moment at the base of this column, in N·m.
    - `p_delta_forces`: Qᵢ, this column's share of the forces for P-Δ, in N, if they are included.
    """
    resisting = total(joint_moments) + base_moment
    if p_delta_forces is None:
        p_delta_moment, lateral = None, forces * resisting / overturning
        shears = total_above(lateral)
    else:
        p_delta_moment = total(p_delta_forces * levels)
        lateral = forces * (resisting - p_delta_moment) / overturning
        shears = total_above(lateral + p_delta_forces)
    bottom = bottom_moments(shears=shears, story_heights=story_heights, joint_moments=joint_moments)
    top = top_moments(shears=shears, story_heights=story_heights, bottom_moments=bottom)
    return Tree(resisting, p_delta_moment, lateral, shears, bottom, top)
