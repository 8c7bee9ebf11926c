"""The members of the frame in Bam: each printed strength, force and DCR, beside ours."""

from functools import cache
from typing import TypeAlias

import numpy as np

from pbpd_lab import analysis, assess, demand
from pbpd_lab.examples import bam_frame
from pbpd_lab.examples.bam_frame import BEAM_STRENGTHS, BEAMS, COLUMNS, shear_shares
from pbpd_lab.examples.comparison import Comparison, Pin, Validation, compare, derived, unexplained
from pbpd_lab.units import Array, Q, Quantity

_Pins: TypeAlias = dict[tuple[int, int], Pin]  # by story and by place, both from 1

PERIOD = Q(0.07 * bam_frame.BUILDING.height.m_as("m") ** 0.75, "s")

# Every table has a row for each story, from the bottom up, and a column for each of these.
PLACES = {
    "outer beam": "beam {}-1",
    "middle beam": "beam {}-2",
    "outer column": "column {}-1",
    "inner column": "column {}-2",
}
PRINTED = {
    "bending": np.array(
        [[3.39, 3.32, 4.42, 5.80], [3.81, 3.53, 3.89, 5.26], [3.63, 3.46, 3.92, 5.75], [2.15, 1.91, 2.77, 4.15]]
    ),
    "shear": np.array(
        [[1.11, 1.08, 1.02, 2.34], [1.20, 1.13, 1.45, 2.09], [0.96, 0.93, 1.03, 1.70], [0.66, 0.61, 0.59, 1.04]]
    ),
    "axial force": np.array(
        [[np.nan, np.nan, *pair] for pair in ((0.38, 0.16), (0.27, 0.18), (0.20, 0.15), (0.07, 0.08))]
    ),
}
PRINTED_SHEARS = np.array(  # kN, from the earthquake alone at A = 0.3
    [
        [264.9, 258.7, 261.5, 776.6],
        [296.9, 277.1, 366.3, 565.3],
        [220.0, 211.0, 259.2, 461.7],
        [120.1, 108.4, 122.5, 282.4],
    ]
)
_ASKED = 0.02
_SOFTER = "We have not found the cause. The source's first story also drifts 6% more than ours."
_UNKNOWN = "We have not found the cause."


def spectrum(base_acceleration: float) -> demand.Spectrum:
    """The site's spectrum: the 4th edition of Standard 2800, on soil III."""
    return demand.standard_2800(base_acceleration, "III", edition=4)


def pseudo_forces(base_acceleration: float) -> Quantity:
    """The pseudo lateral forces at the code's period, as the source takes them."""
    return assess.pseudo_force(bam_frame.BUILDING, spectrum(base_acceleration), PERIOD).floor_forces


@cache
def _gravity_cases() -> tuple[analysis.Frame, analysis.Frame]:
    return bam_frame.model(dead=1.1, live=1.1).frame(), bam_frame.model(dead=0.9, live=0).frame()


def _forces(state: analysis.FrameState) -> Array:
    """The two end moments, the two end shears and the axial force, in kN and m, each as a table of the members."""

    def read(name: str) -> list[float]:
        found = state.member(name)
        moments, forces = (
            (found.start_moment, found.end_moment),
            (found.start_shear, found.end_shear, found.axial_force),
        )
        return [each.m_as("kN*m") for each in moments] + [each.m_as("kN") for each in forces]

    return np.array([[read(name.format(story)) for name in PLACES.values()] for story in range(1, 5)]).transpose(
        2, 0, 1
    )


def dcrs(base_acceleration: float = 0.4, *, share: float = 1.0) -> dict[str, Array]:
    """The source's DCRs, recomputed: the worst of 1.1 (D + L) or 0.9 D, with this `share` of the earthquake either way.

    Like the source, ``"bending"`` divides a beam's moment by its hogging strength, and a column's by its strength at no
    axial force. ``"sagging"`` is the check that it leaves out. An action that a member does not have is NaN.
    """
    push = share * pseudo_forces(base_acceleration)
    forces = np.array([_forces(analysis.elastic(frame, sign * push)) for frame in _gravity_cases() for sign in (1, -1)])
    moments, shears, compression = forces[:, :2], forces[:, 2:4], -forces[:, 4]
    sagging, hogging = Q(BEAM_STRENGTHS).m_as("kN*m").T[:, :, None] * np.ones(2)
    columns, none = [row[:2] for row in COLUMNS], np.full((4, 2), np.nan)
    bending = [[column.nominal_moment().m_as("kN*m") for column in row] for row in columns]
    axial = [[column.axial_strength.m_as("kN") for column in row] for row in columns]
    shear = [
        [shear_shares(each).m.sum() for each in (beam, beam, *row)] for beam, row in zip(BEAMS, columns, strict=True)
    ]
    return {
        "bending": np.abs(moments).max(axis=(0, 1)) / np.hstack([hogging, bending]),
        "sagging": moments.max(axis=(0, 1)) / np.hstack([sagging, none]),
        "shear": np.abs(shears).max(axis=(0, 1)) / shear,
        "axial force": compression.max(axis=0) / np.hstack([none, axial]),
    }


def earthquake_shears() -> Array:
    """Each member's shear from the earthquake alone at A = 0.3, in kN."""
    frame = _gravity_cases()[0]
    pushed, at_rest = (_forces(analysis.elastic(frame, forces))[2] for forces in (pseudo_forces(0.3), None))
    return np.abs(pushed - at_rest)


def _rows(label: str, printed: Array, computed: Array, decimals: int, pins: _Pins) -> list[Comparison]:
    return [
        compare(f"{label}, story {story}, {place}", f"{theirs:.{decimals}f}", ours, _ASKED, pins.get((story, n)))
        for story in range(1, 5)
        for n, (place, theirs, ours) in enumerate(zip(PLACES, printed[story - 1], computed[story - 1], strict=True), 1)
        if np.isfinite(theirs)
    ]


def capacities() -> Validation:
    misprint = "A misprint: the formula that gives the other two columns' strengths gives ours."
    columns = {COLUMNS[0][1]: "439 443 6978", COLUMNS[1][0]: "224 361 4515", COLUMNS[2][0]: "181 361 3446"}
    rows = []
    for column, printed in columns.items():
        moment, shear, axial = printed.split()
        pin = derived(misprint, 4281) if column is COLUMNS[2][0] else None
        rows += [
            compare(f"Column {column}: M_n (kN·m)", moment, column.nominal_moment().m_as("kN*m"), 0.01),
            compare(f"Column {column}: V_n (kN)", shear, shear_shares(column).m.sum()),
            compare(f"Column {column}: P_n (kN)", axial, column.axial_strength.m_as("kN"), explanation=pin),
        ]
    rows += [
        compare("Beams 1 and 2: hogging M_n (kN·m)", "291", BEAM_STRENGTHS[0][1].m_as("kN*m"), 0.01),
        compare("Beams 3 and 4: hogging M_n (kN·m)", "233", BEAM_STRENGTHS[2][1].m_as("kN*m"), 0.01),
        compare("All beams: V_n (kN)", "430", shear_shares(BEAMS[0]).m.sum()),
    ]
    basis = (
        "Elyasian's sections, with expected strengths of 31.25 MPa and 483 MPa. M_n is at no axial force, and 1% is "
        "asked of it, since the source does not say how it treats the bars in compression. The others are asked to "
        "the last digit."
    )
    return Validation("The frame in Bam: strengths", "Printed", basis, rows)


def _in_first_story(*values: float) -> _Pins:
    return {(1, place): unexplained(_SOFTER, value) for place, value in enumerate(values, 1)}


def member_shears() -> Validation:
    basis = "The shears from the pseudo force alone, at A = 0.3, on our model with its inferred inputs. 2% is asked."
    rows = _rows("Shear (kN)", PRINTED_SHEARS, earthquake_shears(), 1, _in_first_story(252.95, 242.78, 255.64))
    return Validation("The frame in Bam: forces in the members", "Printed", basis, rows)


def member_dcrs() -> Validation:
    misprint = "The source divides by its misprinted P_n."
    mostly = f"{misprint} With that P_n, ours would be 3 to 4% above the printed value. We have not found why."
    pins = {
        "bending": _in_first_story(3.266, 3.142, 4.600, 6.065)
        | {(2, 3): unexplained(_UNKNOWN, 4.004), (4, 2): unexplained(_UNKNOWN, 2.002)},
        "shear": _in_first_story(1.0709, 1.0323, 0.9949),
        "axial force": {
            (3, 3): unexplained(mostly, 0.16526),
            (3, 4): unexplained(mostly, 0.12520),
            (4, 4): derived(misprint, 0.06269),
        },
    }
    found = dcrs()
    rows = [row for key in PRINTED for row in _rows(key.capitalize(), PRINTED[key], found[key], 2, pins[key])]
    basis = (
        "Every DCR that Elyasian prints. We infer that they belong to A = 0.4, with the worse of 1.1 (D + L) and "
        "0.9 D, and with the earthquake unreduced even for shear and axial force. Agreement is asked within 2%, or to "
        "the last digit."
    )
    return Validation("The frame in Bam: demand over capacity", "Printed", basis, rows)
