"""A design assignment with different data for each student, and its answer key."""

import hashlib
import html
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from pbpd_lab import demand, design
from pbpd_lab.building import Building
from pbpd_lab.checks import Arguments
from pbpd_lab.tables.sources import plain_text
from pbpd_lab.teaching.drawing.formulas import digits, in_user_units
from pbpd_lab.teaching.drawing.page import Output
from pbpd_lab.teaching.drawing.text import percent, readout, story_table, with_unit
from pbpd_lab.units import Q, Quantity

T = TypeVar("T")

# Force, length, and the choices of story height, first-story height, bay, and floor weight for one bay.
_DATA = {
    "SI": ("kN", "m", (3.4, 3.6, 3.8, 4.0), (4.2, 4.5, 4.8), (7, 7.5, 8, 9), range(550, 900, 25)),
    "US": ("kip", "ft", (11, 12, 13), (14, 15, 16), (24, 26, 28, 30), range(120, 200, 5)),
}
_TASKS = (
    "Find the spectral acceleration, the ductility μ, the Newmark-Hall factor R<sub>μ</sub> and the energy factor γ.",
    "Find the story shear ratios β<sub>i</sub>, the height h* of the resultant, and α.",
    "Find the design base shear V and the floor forces, with the P-Δ forces at the target drift.",
    "Find the column base moment M<sub>pc</sub> with ψ = 1.1, and the moment that each floor's beams need. "
    "The hinges are on the column centerlines.",
    "Choose compact W beams, with a resistance factor of 0.9.",
    "Draw an exterior column tree for 1.1 × 1.1 times the plastic moments of your beams, and choose its columns. "
    "Keep to one depth series, never deeper than the column below, and change size at most every second story.",
    "Model the frame and push it to the target drift. Is it strong enough, and are its hinges where you meant them?",
)
_KEY_SYMBOLS = ("S_a", "μ", "γ", "h*", "α", "V", "M_pc")


@dataclass(frozen=True, repr=False)
class Assignment(Output):
    """One student's assignment. A notebook displays its handout, and `solution` is the design that answers it."""

    student: str
    solution: design.Design


class _Problem(NamedTuple):
    building: Building
    system: design.MomentFrame
    objective: design.Objective
    period: Quantity
    handout: str


def student_name(student: str | int) -> str:
    name = plain_text(str(student)).strip()
    with Arguments() as check:
        if not name:
            check.fail("student", student, "Give a student's ID.")
    return name


def _problem(name: str, course: str, units: str) -> _Problem:
    with Arguments() as check:
        force, length, heights, first_heights, spans, weights = _DATA[check.choice("units", units, _DATA)]
    # The choices come from a hash, because a library's random numbers may change between its versions.
    draws = iter(hashlib.sha256(f"{plain_text(course).strip()}\n{name}".casefold().encode()).digest())

    def pick(options: Sequence[T]) -> T:
        return options[next(draws) % len(options)]

    stories, bays = pick((3, 4, 5)), pick((2, 3, 4))
    floor, story_heights = bays * pick(weights), [pick(first_heights)] + [pick(heights)] * (stories - 1)
    building = Building(Q(story_heights, length), Q([floor] * (stories - 1) + [round(0.8 * floor)], force))
    sds, sd1, drift = pick((0.9, 1.0, 1.1, 1.2)), pick((0.45, 0.5, 0.55, 0.6)), pick((0.0175, 0.02, 0.0225, 0.025))
    steel = (
        (Q(345, "MPa"), Q(200, "GPa"), Q(15, "kN/m")) if force == "kN" else (Q(50, "ksi"), Q(29e3, "ksi"), Q(1, "klf"))
    )
    system = design.MomentFrame(
        Q([pick(spans)] * bays, length),
        yield_stress=steel[0],
        elastic_modulus=steel[1],
        beam_loads=steel[2],
        hinge_offset=Q(0, length),  # at the faces, the beams would depend on columns that a student has yet to choose
    )
    period = Q(round(system.estimate_period(building).m_as("s"), 2), "s")

    data = {"Bays": system.bays, "F_y": steel[0], "E": steel[1], "Beam load": steel[2], "S_DS": f"{sds:g} g"}
    data |= {"S_D1": f"{sd1:g} g", "T": period, "θ_y": "1%", "θ_u": percent(drift, 2)}
    floors = story_table({"Story height": building.story_heights, "Floor weight": building.floor_weights})
    markup = (
        f'<p class="pbpd-sheet-title">Design assignment</p><p dir="auto">Student {html.escape(name)}</p>'
        "<p>Design this steel moment frame by performance-based plastic design, for the ASCE 7 spectrum. The weights "
        f"are those that this one frame carries.</p>{floors.html}{readout(data).html}"
        f"<ol>{''.join(f'<li>{task}</li>' for task in _TASKS)}</ol>"
    )
    return _Problem(building, system, design.Objective(demand.asce7(sds, sd1), drift), period, markup)


def handout(name: str, course: str, units: str) -> str:
    """Return the HTML of a handout, without designing the frame."""
    return _problem(name, course, units).handout


def assignment(student: str | int, course: str = "", units: str = "SI") -> Assignment:
    """Make one student's assignment: a steel moment frame to design. The same arguments always give the same data.

    - `student`: the student's ID. Letter case and surrounding spaces are ignored, and Persian digits equal Latin ones.
    - `course`: any phrase. Changing it gives every student new data.
    - `units`: ``"SI"`` or ``"US"``.
    """
    problem = _problem(name := student_name(student), course, units)
    solution = design.pbpd(problem.building, problem.system, problem.objective, period=problem.period)
    return Assignment(problem.handout, f"Design assignment for student {name}", name, solution)


def main_answers(variant: Assignment) -> dict[str, str]:
    """A student's row of the answer key, by heading."""
    solution = variant.solution
    values = {symbol: in_user_units(solution.si[symbol], solution.building.units) for symbol in _KEY_SYMBOLS}
    row = {with_unit(symbol, value): digits(value.magnitude) for symbol, value in values.items()}
    return row | {"Beams, bottom up": " ".join(str(beam.size) for beam in solution.of_kind("beam"))}
