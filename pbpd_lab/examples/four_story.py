"""Goel and Chao's 4-story, one-bay frame, designed elastically and plastically (their chapter 2).

The bay width and the gravity loads were in a figure that the edition consulted had lost. They are inferred, by
fitting the printed elastic moments. Agreement on those moments and on drifts is therefore a fit. The strengths and
the column tree do not depend on them.
"""

from typing import TypedDict, Unpack

import numpy as np

from pbpd_lab import analysis, components, design
from pbpd_lab.analysis.moment_frames import Shapes
from pbpd_lab.building import Building
from pbpd_lab.examples.comparison import Validation, compare, compare_each, derived
from pbpd_lab.solver import condensed
from pbpd_lab.units import Q, Quantity, Ratio

# The example gives forces, not weights. These weights only complete the Building: no result here uses them.
BUILDING = Building(story_heights=Q([14, 13, 13, 13], "ft"), floor_weights=Q([250] * 4, "kip"))
YIELD_STRESS, ELASTIC_MODULUS = Q(50, "ksi"), Q(30_000, "ksi")
PATTERN = np.array([9, 18.1, 29.3, 56.6]) / 113

BAY = Q(36, "ft")  # inferred
BEAM_LOADS = Q([1.9, 1.9, 1.9, 1.7], "kip/ft")  # inferred

ELASTIC_SHEAR = Q(86.3, "kip")
ELASTIC_BEAMS = ("W24x62", "W24x62", "W24x55", "W16x40")
ELASTIC_COLUMNS = ("W21x55", "W21x44", "W16x40", "W16x40")

PLASTIC_SHEAR = Q(113, "kip")
PLASTIC_BEAMS = ("W24x62", "W24x55", "W18x55", "W18x40")
PLASTIC_COLUMNS = ("W21x50", "W21x50", "W21x50", "W16x45")


class Changes(TypedDict, total=False):
    """The keyword arguments of `analysis.moment_frame`."""

    beam_loads: Quantity | None
    span_hinges: bool
    hardening: Ratio
    axial_interaction: bool
    axial_deformation: bool
    bases: str
    hinge_offset: Quantity | None
    reduced_section: Ratio
    beam_overstrength: float


def frame(beams: Shapes, columns: Shapes, **changes: Unpack[Changes]) -> analysis.Frame:
    """The frame with any shapes, modeled as in the source: hinges at member ends only, and no shortening."""
    options = Changes(beam_loads=BEAM_LOADS, span_hinges=False, axial_deformation=False) | changes
    return analysis.moment_frame(BUILDING, BAY, beams, columns, YIELD_STRESS, ELASTIC_MODULUS, **options)


def elastic_frame(**changes: Unpack[Changes]) -> analysis.Frame:
    """The printed elastic design. `changes` go to `analysis.moment_frame`."""
    return frame(ELASTIC_BEAMS, ELASTIC_COLUMNS, **changes)


def plastic_frame(**changes: Unpack[Changes]) -> analysis.Frame:
    """The printed plastic design. `changes` go to `analysis.moment_frame`."""
    return frame(PLASTIC_BEAMS, PLASTIC_COLUMNS, **changes)


def drift_if_hinges_never_lock() -> float:
    """The elastic design's roof drift at its mechanism, if each hinge stays a pin even when it turns backward.

    That is the classical hinge-by-hinge hand method, and it is what gives the printed drift.
    """
    model = condensed(elastic_frame().si)
    moments, roof = model.gravity_forces.copy(), 0.0
    pins: list[int] = []
    while True:
        coupling, relaxation = model.coupling[pins], model.relaxation[np.ix_(pins, pins)]
        matrix = np.block([[model.lateral, -coupling.T], [-coupling, relaxation]])
        if np.linalg.cond(matrix) > 1e10:  # a mechanism
            return float(roof / BUILDING.si.levels[-1])
        sways, turns = np.split(np.linalg.solve(matrix, np.append(PATTERN, np.zeros(len(pins)))), [len(PATTERN)])
        rates = model.coupling @ sways - model.relaxation[:, pins] @ turns
        room = np.where(rates > 0, model.high, model.low) - moments
        steps = np.divide(room, rates, out=np.full(len(room), np.inf), where=np.abs(rates) > 1e-6)
        pins.append(int(steps.argmin()))
        moments, roof = moments + steps.min() * rates, roof + steps.min() * sways[-1]


def elastic_design() -> Validation:
    structure = elastic_frame()
    state = analysis.elastic(structure, ELASTIC_SHEAR * PATTERN)
    push = analysis.pushover(structure, PATTERN, 0.04)
    first_hinge = (
        "The second-floor beam is at its plastic moment under the design shear itself with the inferred loads, "
        "whose moment there is a little above the printed one."
    )
    locking = (
        "One column hinge locks again on the way, which stiffens the frame. The next row ignores that, as a "
        "hinge-by-hinge hand analysis does, and gets the printed value."
    )
    strength, drift = push.strength.m_as("kip"), 100 * push.events[-1].roof_drift
    return Validation(
        "The 4-story frame: elastic design",
        "Printed",
        "Goel and Chao, chapter 2. The bay and gravity loads were fitted to these moments, so 2% is asked of them "
        "and of the drift. The strength does not depend on the fit, and 0.5% is asked of it.",
        [
            *compare_each("Beam moment, floor {} (kip·ft)", "611 633 551 301", state.peak_moments("beam").m, 0.02),
            *compare_each("Column moment, story {} (kip·ft)", "482 364 294 301", state.peak_moments("column").m, 0.02),
            compare(
                "Shear at first hinge (kip)", "87.6", push.events[0].base_shear.m, 0.005, derived(first_hinge, 86.296)
            ),
            compare("Strength (kip)", "117.5", strength, 0.005),
            compare("Roof drift at that strength (%)", "2.7", drift, 0.02, derived(locking, 2.585, within=0.001)),
            compare("The same, if hinges never lock (%)", "2.7", 100 * drift_if_hinges_never_lock(), 0.02),
            compare("Overstrength", "1.36", strength / ELASTIC_SHEAR.m),
        ],
    )


def plastic_design() -> Validation:
    base = design.column_base_moment(BUILDING, PLASTIC_SHEAR, BAY)
    beams = design.beam_strengths(BUILDING, PLASTIC_SHEAR * PATTERN, BAY, base)
    provided = [components.section(name).plastic_moment(YIELD_STRESS) for name in PLASTIC_BEAMS]
    tree = design.column_tree(BUILDING, PATTERN, BAY, Q(provided), base, line=2)
    strength = analysis.limit_load(plastic_frame(), PATTERN).base_shear
    upper_bound = (
        "Virtual work on the printed shapes gives the computed value, and that is an upper bound. "
        "The printed one equals the elastic design's strength."
    )
    return Validation(
        "The 4-story frame: plastic design",
        "Printed",
        "Goel and Chao, chapter 2. Nothing here depends on inferred inputs. The source is a hand calculation with "
        "rounded steps, so 1% is asked.",
        [
            compare("Column base moment M_pc (kip·ft)", "435", base.m, 0.01),
            *compare_each("Beam moment, floor {} (kip·ft)", "612 563 464 306", beams.m, 0.01),
            *compare_each("Column tree moment, story {} (kip·ft)", "435 413 420 327", tree.moments.m, 0.01),
            compare("Strength (kip)", "117.5", strength.m, 0.01, derived(upper_bound, 115.56)),
        ],
    )


def independent_calculation() -> Validation:
    def strength(structure: analysis.Frame) -> float:
        return analysis.limit_load(structure, PATTERN).base_shear.m

    push = analysis.pushover(elastic_frame(), PATTERN, 0.04)
    base = design.column_base_moment(BUILDING, PLASTIC_SHEAR, BAY)
    beams = design.beam_strengths(BUILDING, PLASTIC_SHEAR * PATTERN, BAY, base)
    rounding = derived("By hand, (4786.5 − 870.1)/2 × 113/359.5 = 615.51, which rounds up.", 615.51, within=1e-5)
    return Validation(
        "The 4-story frame: a second calculation",
        "Check value",
        "The same inputs, worked separately from this package. Agreement is asked to the last digit.",
        [
            compare("Elastic design: shear at first hinge (kip)", "86.3", push.events[0].base_shear.m),
            compare("Elastic design: strength (kip)", "117.4", strength(elastic_frame())),
            compare(
                "Elastic design: drift there, if hinges never lock (%)", "2.70", 100 * drift_if_hinges_never_lock()
            ),
            compare(
                "Elastic design: strength with span hinges (kip)", "117.4", strength(elastic_frame(span_hinges=True))
            ),
            compare("Plastic design: M_pc (kip·ft)", "435.1", base.m),
            compare("Plastic design: beam moment, floor 1 (kip·ft)", "615", beams.m[0], explanation=rounding),
            compare("Plastic design: beam moment, floor 2 (kip·ft)", "566", beams.m[1]),
            compare("Plastic design: beam moment, floor 3 (kip·ft)", "468", beams.m[2]),
            compare("Plastic design: beam moment, floor 4 (kip·ft)", "308", beams.m[3]),
            compare("Plastic design: strength (kip)", "115.6", strength(plastic_frame())),
            compare(
                "Plastic design: strength with span hinges (kip)", "113.6", strength(plastic_frame(span_hinges=True))
            ),
        ],
    )
