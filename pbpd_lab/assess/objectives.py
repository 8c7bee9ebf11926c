"""Hazard levels, performance levels, and the level that an analysis shows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from pbpd_lab.analysis import Frame, Hinge, Pushover, Response
from pbpd_lab.analysis.backbones import ROTATION
from pbpd_lab.analysis.hinges import peak_hinges
from pbpd_lab.checks import DRIFT, DUCTILITY, PORTION, Arguments, Kind, require
from pbpd_lab.demand.design_spectra import Spectrum, require_spectrum
from pbpd_lab.design import Objective
from pbpd_lab.display import shown_by
from pbpd_lab.solver import condensed
from pbpd_lab.units import Q, Quantity, Ratio, from_si

_YEARS = Kind("a time", "s", 'Q(475, "year")')
_FIFTY_YEARS = "50 year"


@dataclass(frozen=True)
class PerformanceLevel:
    """A performance level: the limits of acceptable damage.

    - `name`: its name, such as ``"life safety"``.
    - `drift`: the greatest story drift ratio.
    - `plastic_rotation`: the greatest plastic rotation of a hinge, in radians.
    - `m_factor`: the greatest demand-capacity ratio (DCR) of a deformation-controlled action, in a linear procedure.

    The four levels that come with the package are illustrative, for ductile steel moment frames. Their m is 1 + θ_p/θ_y
    with θ_y = 1%. Take real limits from your standard.
    """

    name: str
    drift: Ratio
    plastic_rotation: Ratio
    m_factor: float

    def __post_init__(self) -> None:
        kinds = {"drift": DRIFT, "plastic_rotation": ROTATION.or_zero(), "m_factor": DUCTILITY}
        with Arguments() as check:
            check.instance("name", self.name, str, 'words such as "life safety"')
            for name, kind in kinds.items():
                object.__setattr__(self, name, check.scalar(name, getattr(self, name), kind))


OPERATIONAL = PerformanceLevel("operational", drift=0.005, plastic_rotation=0.0, m_factor=1.0)
IMMEDIATE_OCCUPANCY = PerformanceLevel("immediate occupancy", drift=0.01, plastic_rotation=0.005, m_factor=1.5)
LIFE_SAFETY = PerformanceLevel("life safety", drift=0.02, plastic_rotation=0.02, m_factor=3.0)
COLLAPSE_PREVENTION = PerformanceLevel("collapse prevention", drift=0.04, plastic_rotation=0.04, m_factor=5.0)
LEVELS = (OPERATIONAL, IMMEDIATE_OCCUPANCY, LIFE_SAFETY, COLLAPSE_PREVENTION)


def require_level(level: object) -> None:
    require("level", level, PerformanceLevel, "assess.PerformanceLevel, or use assess.LIFE_SAFETY")


@dataclass(frozen=True, eq=False)
class Hazard:
    """A seismic hazard level. Earthquakes are taken as a Poisson process.

    - `spectrum`: the spectrum of that level.
    - `return_period`: the mean time between exceedances of it, such as ``Q(475, "year")``.
    """

    spectrum: Spectrum
    return_period: Quantity

    def __post_init__(self) -> None:
        require_spectrum(self.spectrum)
        with Arguments() as check:
            seconds = check.scalar("return_period", self.return_period, _YEARS)
        object.__setattr__(self, "return_period", from_si(seconds, "s", "year"))

    @classmethod
    def from_probability(cls, spectrum: Spectrum, probability: Ratio, life: Quantity | None = None) -> "Hazard":
        """Return the hazard level that has a given probability of exceedance.

        - `spectrum`: the spectrum of that level.
        - `probability`: the probability of at least one exceedance in `life`, such as 0.1.
        - `life`: the exposure time, which is 50 years by default.
        """
        with Arguments() as check:
            chance = check.scalar("probability", probability, replace(PORTION, high=0.999, example="0.1"))
            seconds = check.scalar("life", _FIFTY_YEARS if life is None else life, _YEARS)
        return cls(spectrum, Q(-seconds / math.log1p(-chance), "s"))

    def probability(self, life: Quantity | None = None) -> float:
        """Return the probability of at least one exceedance.

        - `life`: the exposure time, which is 50 years by default.
        """
        with Arguments() as check:
            seconds = check.scalar("life", _FIFTY_YEARS if life is None else life, _YEARS)
        return -math.expm1(-seconds / self.return_period.m_as("s"))

    def objective(self, level: PerformanceLevel) -> Objective:
        """Return the `design.Objective` that pairs this hazard with a performance level.

        - `level`: the `PerformanceLevel` whose drift is the target.
        """
        require_level(level)
        return Objective(self.spectrum, level.drift, f"{level.name} in the {self.return_period.m:.0f}-year earthquake")


@dataclass(frozen=True, eq=False)
class Performance:
    """The performance that an analysis shows. In a notebook it draws the hinges' states on the frame.

    - `frame`: the frame that was analyzed.
    - `story_drift`: the largest story drift ratio reached.
    - `hinges`: the hinges, each with the largest plastic rotation that it reached.
    - `levels`: the performance levels, from the strictest to the least strict.

    A state is the name of the strictest level whose limits are met, or else "beyond" the last level.
    """

    frame: Frame = field(repr=False)
    story_drift: float
    hinges: tuple[Hinge, ...] = field(repr=False)
    levels: tuple[PerformanceLevel, ...] = field(repr=False)

    _repr_html_ = shown_by("hinge_states:performance_html")

    @property
    def plastic_rotation(self) -> float:
        """The largest plastic rotation of any hinge."""
        return max((abs(hinge.rotation) for hinge in self.hinges), default=0.0)

    @property
    def hinge_states(self) -> tuple[str, ...]:
        """The state of each of the `hinges`."""
        return tuple(self._state(0.0, abs(hinge.rotation)) for hinge in self.hinges)

    @property
    def state(self) -> str:
        """The state of the frame, judged by its worst story and its worst hinge."""
        return self._state(self.story_drift, self.plastic_rotation)

    def meets(self, level: PerformanceLevel) -> bool:
        """Return whether every story and every hinge is within the limits of a level.

        - `level`: a `PerformanceLevel`.
        """
        require_level(level)
        return _within(level, self.story_drift, self.plastic_rotation)

    def _state(self, drift: float, rotation: float) -> str:
        met = (level.name for level in self.levels if _within(level, drift, rotation))
        return next(met, f"beyond {self.levels[-1].name}")


def _within(level: PerformanceLevel, drift: float, rotation: float) -> bool:
    slack = 1 + 1e-9  # a value that exceeds its limit only by rounding still meets it
    return bool(drift <= level.drift * slack and rotation <= level.plastic_rotation * slack)


def performance(
    result: Pushover | Response, roof_drift: Ratio | None = None, *, levels: Sequence[PerformanceLevel] = LEVELS
) -> Performance:
    """Compare an analysis with performance levels, and return its `Performance`.

    - `result`: a pushover, or a time history. A time history that collapsed has an infinite drift.
    - `roof_drift`: for a pushover, the roof drift ratio up to which it is judged.
    - `levels`: the levels, from the strictest to the least strict. By default they are the package's four.

    The rotation limits apply alike to every place that yields, so give levels of your own for braces or links.
    """
    with Arguments() as check:
        if not isinstance(result, Pushover | Response):
            check.fail("result", result, "Give the result of analysis.pushover or analysis.time_history.")
        elif isinstance(result, Response) and result.outcome == "unconverged":
            check.fail("result", result.record_name, "That time history did not converge, so its peaks are unknown.")
        elif isinstance(result, Response) and roof_drift is not None:
            check.fail("roof_drift", roof_drift, "A time history is judged by its peaks. Leave roof_drift out.")
        if not (isinstance(levels, Sequence) and levels and all(isinstance(each, PerformanceLevel) for each in levels)):
            check.fail("levels", levels, "Give a list of assess.PerformanceLevel.")
        elif not all(
            _within(worse, float(best.drift), float(best.plastic_rotation)) for best, worse in pairwise(levels)
        ):
            check.fail("levels", [each.name for each in levels], "List them from the smallest limits to the largest.")
    if isinstance(result, Response):
        drift = math.inf if result.collapsed else float(result.peak_story_drifts.max())
        return Performance(result.frame, drift, result.hinges, tuple(levels))

    # A hinge can rotate back when another loses strength, so its largest rotation so far is what counts.
    with Arguments() as check:
        roof_drift = check.scalar("roof_drift", roof_drift, DRIFT.signed())
    state, model = result.state_at(roof_drift), condensed(result.frame.si)
    before = np.abs(result.roof_drift) < abs(roof_drift)
    sways, slips = (
        np.vstack([result.si.sways[before], state.si.sways]),
        np.vstack([result.si.slips[before], state.si.slips]),
    )
    turned = np.array([np.bincount(model.slip_hinges, model.slip_weights * row) for row in slips])
    extremes = np.column_stack([turned.max(axis=0), -turned.min(axis=0)])
    hinges = peak_hinges(result.frame, np.where(extremes > 1e-12, extremes, 0))
    return Performance(result.frame, float(np.abs(sways @ model.drifts.T).max()), hinges, tuple(levels))
