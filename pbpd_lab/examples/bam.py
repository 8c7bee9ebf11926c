"""A 4-story concrete frame in Bam, which Elyasian assesses by the linear procedures and by pushover."""

import numpy as np

from pbpd_lab import analysis, assess
from pbpd_lab.building import Building
from pbpd_lab.examples import bam_frame
from pbpd_lab.examples.bam_frame import model
from pbpd_lab.examples.bam_members import PERIOD, PRINTED, PRINTED_SHEARS, pseudo_forces, spectrum
from pbpd_lab.examples.comparison import Validation, compare, compare_each, derived, unexplained
from pbpd_lab.units import Array, Q, Quantity

# The weight in the source's hand calculation, shared equally. Its base shear depends only on the total.
BUILDING = Building(story_heights=Q([3] * 4, "m"), floor_weights=Q([240_336 / 4] * 4, "kgf"))
C0 = 1.35

# The lighter weights that we infer for the source's model, in its units.
ANALYZED_BUILDING = Building(
    story_heights=BUILDING.story_heights, floor_weights=bam_frame.BUILDING.floor_weights.to("tonf")
)

# Printed results of the source's own model. The story means are of beams and columns together.
MODEL_PERIOD = Q(0.987, "s")
STORY_DCRS = (4.628, 4.402, 4.620, 3.234)
HIGHER_MODE_RATIOS = (1.049, 1.012, 1.029, 1.179)

# Printed, by base acceleration.
_HAND_SHEARS = {0.3: "198277", 0.4: "264370"}  # kgf
_APPLIED_SHEARS = {0.3: "211.71", 0.4: "282.28"}  # tonf
_HAND_TARGETS = {0.3: "5.6", 0.4: "7.47"}  # cm

_ROUNDED_C1 = 0.005 / 1.21  # the source goes on with C1 rounded to two decimals
_ROUNDED_DCR = 0.005 / 3  # and prints its members' DCRs to two


def vibration() -> Validation:
    found = analysis.modes(model().frame())
    unknown = "We have not found the cause. The source does not describe its model, and ours rests on inferred inputs."
    periods = {4: unexplained(unknown, 0.10030)}
    ratios = {3: unexplained(unknown, 0.05711), 4: unexplained(unknown, 0.02948)}
    rows = [
        *compare_each("Period of mode {} (s)", "0.987 0.294 0.150 0.099", found.periods.m, 0.01, periods),
        *compare_each("Mass ratio of mode {}", "0.80 0.12 0.055 0.025", found.mass_ratios, 0.02, ratios),
    ]
    basis = (
        "Elyasian's model of the frame. We inferred 5 m bays, fixed bases, centerlines, and 0.35 and 0.7 of the gross "
        "inertia for beams and columns, so agreement is partly the evidence for those. 1% is asked of periods, and 2% "
        "of mass ratios."
    )
    return Validation("The frame in Bam: modes", "Printed", basis, rows)


def linear_static() -> Validation:
    first = assess.pseudo_force(ANALYZED_BUILDING, spectrum(0.3), PERIOD)
    rows = [
        compare("T (s)", "0.45", PERIOD.m),
        compare("B = S_a/A", "2.75", first.spectral_acceleration.m_as("g0") / 0.3),
        compare("C_1", "1.21", first.c1),
        compare("C_m", "0.9", first.cm),
    ]
    for a, printed in _HAND_SHEARS.items():
        applied = assess.pseudo_force(ANALYZED_BUILDING, spectrum(a), PERIOD)
        by_hand = applied.spectral_acceleration.m_as("g0") * BUILDING.weight.m_as("kgf")
        rows += [
            compare(f"S_a W by hand, A = {a} (kgf)", printed, by_hand),
            compare(f"V applied, A = {a} (tonf)", _APPLIED_SHEARS[a], applied.force.m_as("tonf"), _ROUNDED_C1),
        ]
    story_shears = np.cumsum(first.floor_forces.m_as("tonf")[::-1])[::-1]
    rows += compare_each("Shear in story {}, A = 0.3 (tonf)", "211.7 190 147 82.6", story_shears, _ROUNDED_C1)[1:]
    basis = (
        "Elyasian's 4-story concrete frame, 12 m tall, on soil III of Standard 2800. Its hand calculation takes "
        f"240,336 kgf. For its model we infer {ANALYZED_BUILDING.weight.m:.2f} tonf, with 5 m bays and without the "
        "lower half of the first-story columns. Agreement is asked to the last digit, or for the applied forces to "
        "the 0.4% by which rounding C_1 can move them."
    )
    return Validation("The linear static procedure in Bam", "Printed", basis, rows)


def story_drifts() -> Validation:
    sways = analysis.elastic(model().frame(), pseudo_forces(0.3)).floor_displacements.m_as("mm")
    pins = {1: unexplained("We have not found the cause. Bases that turn a little would have this effect.", 56.98)}
    rows = compare_each("Drift of story {} (mm)", "60.6 114.4 102.4 66", np.diff(sways, prepend=0), 0.02, pins)
    basis = "The elastic drifts under the pseudo force, at A = 0.3. 2% is asked."
    return Validation("The frame in Bam: drifts", "Printed", basis, rows)


def story_dcrs(*, beams: bool) -> Array:
    """The mean of each story's printed DCRs, weighted by the printed shears. `beams` says whether beams count too."""
    counts = [2, 1, 2, 2] if beams else [0, 0, 2, 2]
    return np.average(PRINTED["bending"], axis=1, weights=PRINTED_SHEARS * counts)


def story_means() -> Validation:
    swapped = "The printed mean of story 1 follows if the DCRs of an outer and an inner column are swapped."
    printed = " ".join(f"{mean:.3f}" for mean in STORY_DCRS)
    pins = {1: derived(swapped, 4.8784)}
    rows = compare_each("Mean DCR of story {}", printed, story_dcrs(beams=True), _ROUNDED_DCR, pins)
    basis = (
        "Elyasian's DCRs in bending, of beams and columns together, weighted by the printed shears. Agreement is "
        "asked to the rounding of the members' DCRs."
    )
    return Validation("Story means of DCR in Bam", "Printed", basis, rows)


def target(base_acceleration: float, period: Quantity) -> Quantity:
    """The target displacement C0 Sa (T/2π)², with the other coefficients at 1."""
    return (C0 * spectrum(base_acceleration)(period) * (period / (2 * np.pi)) ** 2).to("cm")


def target_displacements() -> Validation:
    rounded = Q(round(PERIOD.m, 2), "s")
    rows = [compare(f"Target for A = {a} (cm)", printed, target(a, rounded).m) for a, printed in _HAND_TARGETS.items()]
    basis = (
        "Elyasian's hand calculation, with the printed C0 = 1.35, C1 = C2 = C3 = 1 and the code's period of 0.45 s. "
        "Agreement is asked to the last digit. The source goes on to pushovers of its model, whose period is 0.987 s."
    )
    return Validation("Hand targets of the Bam frame", "Printed", basis, rows)


def patterns(frame: analysis.Frame) -> dict[str, Array]:
    """The source's three shapes of lateral force."""
    weights, shape = frame.building.floor_weights.m, analysis.modes(frame).shapes[0]
    return {"triangular": weights * frame.building.floor_heights.m, "first mode": weights * shape, "uniform": weights}


def pushover_factors() -> Validation:
    frame = model(dead=0.9, live=0).frame()
    masses = (frame.building.floor_weights / Q(1, "g0")).m_as("t")
    printed = {"triangular": "6046 0.976 1.306", "first mode": "5210 0.987 1.305", "uniform": "7703 0.882 1.286"}
    misprint = (
        "The printed stiffness does not suit the period beside it, which requires 5850 kN/m. Ours is 0.8% more than "
        "that, because our period is 0.4% shorter."
    )
    pins = {"first mode": derived(misprint, 5900)}
    rows = []
    for name, pattern in patterns(frame).items():
        sways = analysis.elastic(frame, Q(pattern, "kN")).floor_displacements.m_as("m")
        shape, stiffness = sways / sways[-1], pattern.sum() / sways[-1]
        k_e, t_e, c0 = printed[name].split()
        rows += [
            compare(f"K_e, {name} (kN/m)", k_e, stiffness, 0.02, pins.get(name)),
            compare(f"T_e, {name} (s)", t_e, 2 * np.pi * np.sqrt(masses @ shape / stiffness), 0.02),
            compare(f"C_0, {name}", c0, masses @ shape / (masses @ shape**2), 0.02),
        ]
    basis = (
        "What the source's program finds in its pushovers under 0.9 D. We infer that K_e is the elastic slope, and "
        "that T_e = 2π √(Σ m φ/K_e) and C_0 come from each push's own deflected shape φ. 2% is asked."
    )
    return Validation("The frame in Bam: the pushovers' factors", "Printed", basis, rows)
