"""The collapse margin of one design, by the method of FEMA P695."""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from pbpd_lab.analysis import Frame, Pushover, modes, with_deterioration
from pbpd_lab.analysis.bilinear import first_reaching
from pbpd_lab.analysis.capacity import USABLE
from pbpd_lab.analysis.damping import Rayleigh
from pbpd_lab.analysis.nonlinear_dynamic import check_settings
from pbpd_lab.analysis.nonlinear_static import push
from pbpd_lab.analysis.suites import check_executor
from pbpd_lab.assess.risk.collapse_search import TOLERANCE, bracket, search
from pbpd_lab.assess.risk.fragility import Fragility, fit_brackets
from pbpd_lab.assess.unmodeled_failures import why_no_analysis
from pbpd_lab.checks import FACTOR, PERIOD, Arguments, describe
from pbpd_lab.demand import Record, Spectrum
from pbpd_lab.demand.oscillators import elastic_strengths
from pbpd_lab.demand.records import check_records
from pbpd_lab.demand.response_spectra import check_period_range
from pbpd_lab.design import Design
from pbpd_lab.design.others.code_rules import Site
from pbpd_lab.design.results import require_design
from pbpd_lab.design.system import approximate_period
from pbpd_lab.display import shown_by
from pbpd_lab.errors import AnalysisWarning, AssumptionWarning, warn
from pbpd_lab.solver import condensed
from pbpd_lab.units import GRAVITY, Array, Q, Quantity, Ratio

_RATINGS = {"A": 0.10, "B": 0.20, "C": 0.35, "D": 0.50}
_MCE_OVER_DESIGN = 1.5
_SHORTEST_PERIOD = 0.25  # s
_SPECTRAL_DAMPING = 0.05
_SAME_BUILDING = 0.01  # heights and weights that were typed again in other units differ by less
_HIGH_SEISMICITY = 0.6  # S_M1 in g, halfway between P695's sites Dmin and Dmax
_EPSILON = replace(FACTOR.or_zero(), high=3.0, example="1.5")


def spectral_shape_factor(period: float, ductility: float, epsilon: float) -> float:
    """FEMA P695's spectral shape factor, SSF = exp[β1 (ε0 − ε)], with β1 = 0.14 (μT − 1)^0.42 up to μT = 8.

    `period` is in seconds, `ductility` is μT, and `epsilon` is the site's ε0. ε is that of the far-field records.
    """
    slope = 0.32 if ductility > 8 else 0.14 * max(ductility - 1, 0) ** 0.42
    return math.exp(slope * (epsilon - min(max(0.6 * (1.5 - period), 0), 0.6)))


def total_dispersion(ductility: float, ratings: Iterable[str]) -> float:
    """FEMA P695's total dispersion β_TOT, to the nearest 0.025.

    It combines the record-to-record dispersion, 0.1 + 0.1 μT within 0.2 to 0.4, with those of the quality `ratings`.
    """
    records = min(max(0.1 + 0.1 * ductility, 0.2), 0.4)
    return round(40 * math.hypot(records, *(_RATINGS[rating] for rating in ratings))) / 40


def needed_ratio(dispersion: float, probability: float) -> float:
    """ACMR = exp(−Φ⁻¹(p) β_TOT): the adjusted margin ratio at which the MCE causes collapse with probability p.

    Source: FEMA P695, whose collapse fragility is lognormal. For p = 10%, −Φ⁻¹(p) is 1.28.

    - `dispersion`: β_TOT, the total dispersion, without unit.
    - `probability`: p, between 0 and 1.
    """
    return math.exp(-NormalDist().inv_cdf(probability) * dispersion)


def period_based_ductility(pushed: Pushover, period: float, collapse_drift: float) -> float:
    """FEMA P695's period-based ductility μT = δu/δy, where δy = C0 (Vmax/W) g max(T, T1)²/4π².

    δu is where the shear has fallen to 80% of its peak, or else where the curve ends or a story collapses.
    """
    frame, points = pushed.frame, pushed.curve.si
    drifts = np.abs(pushed.si.sways @ condensed(frame.si).drifts.T).max(axis=1)
    roof = pushed.roof_drift * frame.building.si.levels[-1]
    collapse = first_reaching(roof, drifts, collapse_drift) if drifts.max() >= collapse_drift else math.inf
    vibration = modes(frame)
    longer = max(period, vibration.periods[0].m_as("s"))
    strength = points.v.max() / frame.building.si.weights.sum()
    yielding = vibration.participation_factors[0] * strength * GRAVITY * (longer / (2 * math.pi)) ** 2
    return float(min(points.falls_to(USABLE) or points.d[-1], collapse) / yielding)


@dataclass(frozen=True, eq=False, repr=False)
class CollapseMargin:
    """The margin of a design against collapse in the maximum considered earthquake (MCE), by FEMA P695.

    Every intensity is the median Sa of the whole scaled set at `period`, and not one record's own.

    - `design`, `frame`: the design, and the model of it that was analyzed.
    - `period`, `mce_intensity`: the period of the intensities, and the MCE's Sa at that period.
    - `pushover`: the pushover with the forces of the first mode.
    - `overstrength`, `ductility`: Ω and the period-based ductility μT, from that pushover.
    - `spectral_shape_factor`, `total_dispersion`: SSF and β_TOT.
    - `collapse_drift`: the story drift ratio that counts as collapse.
    - `record_names`: the name of each record.
    - `curves`: for each record, the intensities tried, in increasing order, and the peak story drifts. A drift is
      infinite for a collapse, and NaN where the analysis did not converge.
    """

    design: Design
    frame: Frame
    period: Quantity
    mce_intensity: Quantity
    pushover: Pushover
    overstrength: float
    ductility: float
    spectral_shape_factor: float
    total_dispersion: float
    collapse_drift: float
    record_names: tuple[str, ...]
    curves: tuple[tuple[Quantity, Array], ...]
    _brackets: Array = field(repr=False)  # as multiples of the MCE: a row just below collapse, and a row at collapse

    _repr_html_ = shown_by("margins:margin_html")

    def __repr__(self) -> str:
        ratios = f"{self.ratio:.2f}, adjusted {self.adjusted_ratio:.2f}, acceptable {self.acceptable_ratio:.2f}"
        return f"CollapseMargin(ratio {ratios}, from {len(self.record_names)} records)"

    @property
    def intensities(self) -> Quantity:
        """The lowest collapse intensity found for each record, within 2.5%. It is NaN if the search failed."""
        return self.mce_intensity * _middle(*self._brackets)

    @property
    def median_intensity(self) -> Quantity:
        """The intensity at which half of the records have collapsed the frame. It is counted, and not fitted."""
        return self.mce_intensity * self.ratio

    @property
    def ratio(self) -> float:
        """The collapse margin ratio (CMR): `median_intensity` over the MCE's.

        It is NaN if it depends on records whose collapse intensity is unknown.
        """
        return float(_middle(*np.median(self._brackets, axis=1)))

    @property
    def adjusted_ratio(self) -> float:
        """The adjusted collapse margin ratio (ACMR): `ratio` times the spectral shape factor."""
        return self.ratio * self.spectral_shape_factor

    @property
    def acceptable_ratio(self) -> float:
        """The ACMR for a 10% probability of collapse in the MCE. P695 requires it of a group's average."""
        return needed_ratio(self.total_dispersion, 0.10)

    @property
    def outlier_ratio(self) -> float:
        """The ACMR for a 20% probability of collapse in the MCE, which P695 requires of every design in the group."""
        return needed_ratio(self.total_dispersion, 0.20)

    @cached_property
    def fragility(self) -> Fragility[Quantity]:
        """The maximum-likelihood lognormal curve for the records alone. An unknown intensity enters by its bounds."""
        survived, collapsed = self._brackets * self.mce_intensity.m_as("g0")
        return fit_brackets(survived, collapsed, np.ones(len(survived)), "g0")

    @property
    def adjusted_fragility(self) -> Fragility[Quantity]:
        """The curve by which P695 judges: the median adjusted for spectral shape, and the total dispersion."""
        return Fragility(self.mce_intensity * self.adjusted_ratio, self.total_dispersion)


def _middle(survived: Array, collapsed: Array) -> Array:
    closed = collapsed <= survived * TOLERANCE * (1 + 1e-6)
    return np.sqrt(survived * np.where(closed, collapsed, np.nan))


def collapse_margin(
    result: Design,
    records: Iterable[Record],
    *,
    mce: Spectrum | None = None,
    frame: Frame | None = None,
    period: Quantity | None = None,
    ratings: Sequence[str] = "BBB",
    epsilon: float | None = None,
    damping: Ratio | Rayleigh = 0.05,
    collapse_drift: Ratio = 0.10,
    executor: Executor | None = None,
    progress: bool = True,
) -> CollapseMargin:
    """Find the intensity at which each record collapses a design, and return its `CollapseMargin` by FEMA P695.

    - `result`: the design.
    - `records`: the ground motions. They keep their sizes relative to one another, so give them normalized, as
      `demand.far_field_records` does. The spectral shape factor holds for that set only.
    - `mce`: the spectrum of the maximum considered earthquake. By default it is 1.5 times the governing objective's.
    - `frame`: the model, which must have the design's story heights and floor weights. By default it is
      ``analysis.with_deterioration(result.frame)``. It is used as given, so ``frame=result.frame`` leaves deterioration
      out. P-Δ is always included.
    - `period`: the period at which the intensity, the geometric mean of the records' Sa, is measured. By default it is
      the code's Cu Ta, and at least 0.25 s.
    - `ratings`: the quality of the design rules, the test data and the model, each from A to D. The default is assumed.
    - `epsilon`: ε0, which measures how rare the MCE's Sa is at the site. P695 has 1.5 for its site Dmax and 1.0 for the
      others. By default it is 1.5 from S_M1 = 0.6 g up, and otherwise 1.0.
    - `damping`: the damping ratio of every mode of the elastic frame, or an `analysis.Rayleigh`.
    - `collapse_drift`: the story drift ratio that counts as collapse.
    - `executor`: any `concurrent.futures` executor, such as a Dask client's ``get_executor()``. It is left open. By
      default, threads use all cores.
    - `progress`: whether a run of over half a second shows a progress bar.

    Each record is scaled up in steps that shrink to 12% as its drift nears `collapse_drift`, and the step to its first
    collapse is halved down to 5%. A range of collapse that lies within one step, with survival above it, can be missed.
    """
    require_design(result)
    with Arguments() as check:
        suite = check_records(check, records)
        if mce is not None:
            check.instance("mce", mce, Spectrum, "demand.asce7, or a spectrum's scaled(1.5)")
        _check_frame(check, frame, result)
        t = check.scalar("period", _code_period(result) if period is None else period, PERIOD)
        check_period_range(check, "period", t)
        if not (isinstance(ratings, Sequence) and len(ratings) == 3 and all(each in [*_RATINGS] for each in ratings)):
            check.fail("ratings", ratings, 'Give A, B, C or D for the design rules, the tests and the model: "BBC".')
        rarity = None if epsilon is None else check.scalar("epsilon", epsilon, _EPSILON)
        settings = check_settings(check, damping, True, collapse_drift)
        check_executor(check, executor)
        progress = check.flag("progress", progress)
    if reason := why_no_analysis(result):
        warn(f"{reason} This margin therefore says nothing about its safety. Use larger members.", AssumptionWarning)
    site = Site.of(_default_mce(result) if mce is None else mce)
    if rarity is None:
        rarity = 1.5 if round(site.sd1, 9) >= _HIGH_SEISMICITY else 1.0
    model = with_deterioration(result.frame) if frame is None else frame

    pushed = push(model, model.building.si.weights * modes(model).shapes[0], settings.collapse_drift, p_delta=True)
    ductility = period_based_ductility(pushed, t, settings.collapse_drift)

    intensity = Q(site.acceleration(t), "g0")
    own = np.array([float(elastic_strengths(record, t, _SPECTRAL_DAMPING)) for record in suite])
    factor = intensity.magnitude * GRAVITY / math.exp(np.log(own).mean())
    found = search(model, [record.scaled(factor) for record in suite], settings, executor, progress)
    margin = CollapseMargin(
        design=result,
        frame=model,
        period=Q(t, "s"),
        mce_intensity=intensity,
        pushover=pushed,
        overstrength=float(pushed.strength / result.base_shear.force),
        ductility=ductility,
        spectral_shape_factor=spectral_shape_factor(t, ductility, rarity),
        total_dispersion=total_dispersion(ductility, ratings),
        collapse_drift=settings.collapse_drift,
        record_names=tuple(record.name for record in suite),
        curves=tuple((intensity * np.array([*runs]), np.array([*runs.values()])) for runs in found),
        _brackets=np.transpose([bracket(runs) for runs in found]),
    )
    _warn_of_unknowns(margin)
    return margin


def _check_frame(check: Arguments, frame: Frame | None, result: Design) -> None:
    if frame is not None:
        check.instance("frame", frame, Frame, "analysis.with_deterioration(result.frame, ...)")
    if not isinstance(frame, Frame):
        return
    if frame.building.stories != result.building.stories:
        fix = f"It has {frame.building.stories} stories and the design {result.building.stories}. Model that design."
        return check.fail("frame", frame, fix)
    for name in ("story_heights", "floor_weights"):
        own, designed = getattr(frame.building, name), getattr(result.building, name)
        if not np.allclose(own.m_as(designed.units), designed.magnitude, rtol=_SAME_BUILDING, atol=0):
            fix = f"Its {name} are {describe(own)}, and the design's are {describe(designed)}. Model that design."
            check.fail("frame", frame, fix)


def _code_period(result: Design) -> Quantity:
    cap = Site.of(result.governing.spectrum).period_cap
    return Q(max(cap * approximate_period(result.system, result.building), _SHORTEST_PERIOD), "s")


def _default_mce(result: Design) -> Spectrum:
    if any(objective.spectrum is not result.governing.spectrum for objective in result.objectives):
        warn(
            f"The design has several hazards. The MCE was taken as {_MCE_OVER_DESIGN} times that of the governing "
            f"objective, {result.governing.name!r}. Unless that is the design earthquake, give mce=.",
            AssumptionWarning,
        )
    return result.governing.spectrum.scaled(_MCE_OVER_DESIGN)


def _warn_of_unknowns(margin: CollapseMargin) -> None:
    unknown = np.isnan(margin.intensities.magnitude)
    if unknown.any():
        names = ", ".join(name for name, missing in zip(margin.record_names, unknown, strict=True) if missing)
        effect = "The median depends on them, so it is NaN" if math.isnan(margin.ratio) else "The median is still known"
        warn(
            f"No collapse intensity was found for {names}: the analyses do not converge, or collapse lies outside "
            f"0.01 to 50 times the MCE. {effect}. See the result's curves.",
            AnalysisWarning,
        )
