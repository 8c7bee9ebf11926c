"""The welded joint of an I-beam and a column's flange, one function for each equation. Everything is in SI.

The equations are as Bruneau, Uang and Sabelli give them, with AISC 360's reductions at a column's end.
The limit on a flange's cut is AISC 358's, and the panel's allowance for axial force is von Mises' criterion.
The least thickness of a panel is AISC 341's.
"""

import math

from pbpd_lab.components.sections import Properties

LEVER = 0.95  # the distance between a beam's flange forces, over its depth


def flange_cut(beam: Properties, reduced_section: float) -> float:
    """The depth c to cut from each edge of both flanges, from Z_hinge = Z − 2 c tf (d − tf)."""
    thickness = beam.flange_thickness
    return (1 - reduced_section) * beam.plastic_modulus / (2 * thickness * (beam.depth - thickness))


def cut_ratio(beam: Properties, reduced_section: float) -> float:
    """The depth of the flange cut over the greatest allowed, which is a quarter of the flange's width at each edge."""
    return flange_cut(beam, reduced_section) / (0.25 * beam.flange_width)


def column_moment(column: Properties, yield_stress: float, compression: float) -> float:
    """Z (Fy − P/A): a column's moment in the strong-column, weak-beam check."""
    return column.plastic_modulus * (yield_stress - compression / column.area)


def panel_shear(face_moments: float, beam_depth: float, column_shear: float) -> float:
    """The panel zone's shear ΣM_f/(0.95 db) − Vc: the beams' flange forces, less the column's shear."""
    return face_moments / (LEVER * beam_depth) - column_shear


def panel_yield_shear(column: Properties, thickness: float, yield_stress: float, compression: float) -> float:
    """Krawinkler's yield shear Vy = 0.55 Fy dc t, reduced for axial force by von Mises' factor √(1 − (P/Py)²)."""
    return 0.55 * column.depth * thickness * math.sqrt(yield_stress**2 - (compression / column.area) ** 2)


def panel_stiffness(column: Properties, thickness: float, shear_modulus: float) -> float:
    """The panel zone's elastic stiffness Ke = 0.95 dc t G, as shear per unit of shear strain."""
    return 0.95 * column.depth * thickness * shear_modulus


def stable_panel(column: Properties, beam: Properties) -> float:
    """The least panel thickness (dz + wz)/90 that prevents shear buckling. dz and wz are clear of the flanges."""
    return sum(shape.depth - 2 * shape.flange_thickness for shape in (column, beam)) / 90


def flange_stiffness(column: Properties, beam_depth: float, modulus: float) -> float:
    """Kp, once the web has yielded: four corner springs of E bc tcf²/10, by virtual work over 0.95 db."""
    return 4 * modulus * column.flange_width * column.flange_thickness**2 / 10 / (LEVER * beam_depth)


def flange_bending(column: Properties, yield_stress: float, at_end: bool) -> float:
    """The strength 6.25 tcf² Fy of a column's flange in local bending. It is halved at the column's end."""
    return 6.25 * column.flange_thickness**2 * yield_stress / (2 if at_end else 1)


def web_yielding(column: Properties, bearing: float, yield_stress: float, at_end: bool) -> float:
    """(5k + N) tw Fy: the force spreads at 2.5 to 1 through flange and fillet. At the end it spreads one way only.

    A welded column has no fillet, and its welds are not counted.
    """
    k = column.flange_thickness + column.root_radius
    return ((2.5 if at_end else 5) * k + bearing) * column.web_thickness * yield_stress


def web_crippling(column: Properties, bearing: float, yield_stress: float, modulus: float, at_end: bool) -> float:
    """0.8 tw² [1 + 3 (N/d)(tw/tf)^1.5] √(E Fy tf/tw). Half of that at the end, which is safe where N/d > 0.2."""
    web, flange = column.web_thickness, column.flange_thickness
    spread = 1 + 3 * bearing / column.depth * (web / flange) ** 1.5
    return (0.4 if at_end else 0.8) * web**2 * spread * math.sqrt(modulus * yield_stress * flange / web)


def unstiffened_flange(beam: Properties) -> float:
    """The least column flange that needs no continuity plates: 0.4 √(1.8 bbf tbf) and bbf/6, for equal steels."""
    return max(0.4 * math.sqrt(1.8 * beam.flange_width * beam.flange_thickness), beam.flange_width / 6)


def continuity_plate(beam: Properties, beams: int) -> float:
    """The thickness of a continuity plate: that of the beam's flange with two `beams`, and half of it with one."""
    return beam.flange_thickness * beams / 2


def brace_spacing(beam: Properties, yield_stress: float, modulus: float) -> float:
    """The greatest laterally unbraced length of a yielding beam, 0.086 ry E/Fy."""
    return 0.086 * beam.weak_radius * modulus / yield_stress
