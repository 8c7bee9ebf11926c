"""Prepares and runs one response-history analysis."""

from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from pbpd_lab.model.rules import Backbone, Buckling, IMKRule, Takeda
from pbpd_lab.model.structure import Slip, Structure
from pbpd_lab.solver import condensed
from pbpd_lab.solver import dynamic_kernels as kernels
from pbpd_lab.solver.blas import one_thread
from pbpd_lab.solver.plastic_path import under_gravity
from pbpd_lab.units import Array

_TOLERANCE = 1e-4  # as a fraction of a slip's strength; the next step corrects the error, so it does not accumulate


class HistoryInput(NamedTuple):
    """A ground motion, whose time step is divided into `substeps`, and the settings of its analysis."""

    samples: Array
    record_step: float
    substeps: int
    damping: Array
    p_delta: bool
    collapse_drift: float

    @property
    def dt(self) -> float:
        return self.record_step / self.substeps


class HistoryOutput(NamedTuple):
    """The output of one response-history analysis."""

    outcome: Literal["finished", "collapsed", "unconverged"]
    ground: Array
    history: kernels.History
    slips: kernels.Slips


@one_thread()
def integrate(structure: Structure, given: HistoryInput, gauges: int = 0) -> HistoryOutput:
    """Apply gravity, and then the ground motion. The last `gauges` slips record their least and greatest force."""
    model, samples, parts, dt = condensed(structure), given.samples, given.substeps, given.dt
    ground = np.interp(np.arange((len(samples) - 1) * parts + 1) / parts, np.arange(len(samples)), samples)
    stiffness = model.lateral_stiffness(given.p_delta)
    flexibility = np.linalg.inv(stiffness + 2 / dt * given.damping + 4 / dt**2 * np.diag(model.masses))
    matrices = (stiffness, flexibility, model.coupling, model.coupling.T, model.coupling @ flexibility)
    arrays = (model.masses, model.heights, *matrices, model.relaxation, model.gravity_forces)
    # One memory layout means one compilation.
    equations = kernels.Equations._make(np.require(array, float, ["C", "W"]) for array in arrays)

    rest, rest_slips, _ = under_gravity(model, given.p_delta)
    slips = _slips_at_rest(structure, rest, rest_slips, gauges)
    rows = (len(ground), model.floors)
    out = kernels.History(np.zeros(rows), np.zeros(rows), np.zeros(rows), np.zeros(rows[0]), np.zeros(rows[0]))
    out.sways[0], out.slip_work[0] = rest, (slips.force + model.gravity_forces) @ rest_slips / 2
    status, filled = kernels.integrate(equations, slips, ground, dt, given.collapse_drift, out)
    # With no vertical mass, a member that collapses under gravity shows only as a failure to converge.
    if status == kernels.UNCONVERGED and _collapses_under_gravity(structure, slips):
        status = kernels.COLLAPSED
    history = kernels.History._make(values[:filled] for values in out)
    return HistoryOutput(("finished", "collapsed", "unconverged")[status], ground[:filled], history, slips)


def axial_ranges(structure: Structure, given: HistoryInput) -> Array:
    """The least and the greatest tension in each member, recorded by extra slips that have no limits."""
    gauges = [Slip(index, "gauge", 0.5, -np.inf, np.inf, False, axial=1.0) for index in range(len(structure.members))]
    return integrate(replace(structure, slips=(*structure.slips, *gauges)), given, len(gauges)).slips.force_range


def _slips_at_rest(structure: Structure, sways: Array, slips: Array, gauges: int) -> kernels.Slips:
    model = condensed(structure)
    codes: dict[type, int] = {Takeda: kernels.TAKEDA, Buckling: kernels.BUCKLING, Backbone: kernels.BACKBONE}
    codes[IMKRule] = kernels.IMK
    rules, parameters = np.full(len(slips), kernels.BILINEAR), np.zeros((len(slips), len(IMKRule._fields)))
    for index, rule in model.rules.items():
        rules[index], parameters[index, : len(rule)] = codes[type(rule)], rule
    forces = model.slip_forces(sways, slips)
    deformations = np.bincount(model.slip_hinges, model.slip_weights * slips)
    strengths = np.full(len(deformations), np.inf)  # by hinge, since a slip may have no limit until it weakens
    np.minimum.at(strengths, model.slip_hinges, model.high)
    return kernels.Slips(
        rule=rules,
        parameters=parameters,
        limits=np.column_stack([model.high, -model.low]),
        hardening=model.hardening.copy(),
        fracture=model.fracture,
        tolerance=_TOLERANCE * strengths[model.slip_hinges],
        hinge=model.slip_hinges,
        weight=model.slip_weights,
        force=forces,
        slip=slips.copy(),
        peak_force=np.abs(forces),
        force_range=np.repeat(forces[len(forces) - gauges :], 2).reshape(-1, 2),
        deformation=deformations,
        imk_state=np.zeros((len(slips), 2, kernels.IMK_FIELDS)),
        extremes=np.maximum(np.outer(deformations, [1, -1]), 0),
    )


def _collapses_under_gravity(structure: Structure, slips: kernels.Slips) -> bool:
    """Whether the weakened frame collapses under gravity: no slips can bring all forces within the reduced limits."""
    from scipy.optimize import linprog

    model = condensed(structure)
    if (slips.limits >= np.column_stack([model.high, -model.low])).all():
        return False
    # Each slip hardens as far as its cap.
    caps = [slip.rule.cap if isinstance(slip.rule, Backbone | IMKRule) else 1.0 for slip in structure.slips]
    most = (slips.limits.T + slips.hardening * caps).ravel()
    relief, force = np.vstack([-model.relaxation, model.relaxation]), np.append(slips.force, -slips.force)
    held = np.isfinite(most)
    scale = np.tile(slips.tolerance, 2)[held]
    room = (most - force)[held] / scale + 1
    infeasible = 2
    return linprog(0 * slips.force, relief[held] / scale[:, None], room, bounds=(-1, 1)).status == infeasible
