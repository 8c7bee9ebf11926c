"""Values that check reinforced concrete."""

from pbpd_lab import components, demand, design
from pbpd_lab.building import Building
from pbpd_lab.examples.comparison import Validation, compare, derived
from pbpd_lab.units import Q

BAM_COLUMN = components.concrete_section(
    width=Q(500, "mm"),
    depth=Q(500, "mm"),
    bars=[4, 2, 2, 4],
    bar_diameter=Q(22, "mm"),
    cover=Q(60, "mm"),
    concrete_strength=Q(31.25, "MPa"),
    yield_stress=Q(483, "MPa"),
)


def bam_column() -> Validation:
    displaced = (
        "We deduct the concrete that the compression bars displace. Left in, it brings M_n to the printed value."
    )
    rows = [
        compare("M_n (kN·m)", "439", BAM_COLUMN.nominal_moment().m_as("kN*m"), explanation=derived(displaced, 438.37)),
        compare("P_n (kN)", "6978", BAM_COLUMN.axial_strength.m_as("kN")),
    ]
    basis = (
        "A 500 mm square column with twelve 22 mm bars, from Elyasian's 4-story frame in Bam. We infer that the bars "
        "are evenly spaced around the edge, that M_n is at no axial force, and that P_n is 0.8 of the squash load. "
        "Agreement is asked to the last digit."
    )
    return Validation("A concrete column in Bam", "Printed", basis, rows)


def degrading_base_shear() -> Validation:
    building = Building(Q([15, 13, 13, 13], "ft"), Q([519, 519, 519, 518], "kip"))
    period, objective = Q(0.81, "s"), design.Objective(demand.asce7(sds=1.0, sd1=0.74 * 0.81), target_drift=0.02)
    frame = design.ConcreteMomentFrame(bays=Q([30, 30, 30], "ft"))
    result = design.pbpd(building, frame, objective, period=period, yield_drift=0.005, p_delta=False)
    rows = [
        compare("C_2", "1.10", design.degradation_factor(period, reduction_factor=4)),
        compare("V/W", "0.1165", result.base_shear.coefficient),
    ]
    basis = (
        "A 4-story frame with T = 0.81 s, S_a = 0.74 g, θ_y = 0.5% and θ_u = 2%, by the single-mode balance and "
        "without P-Δ. The values were worked out separately from this package. Agreement is asked to the last digit."
    )
    return Validation("Base shear of a concrete frame", "Check value", basis, rows)
