"""Performance-based plastic design: from a target drift to the strength of each member."""

from pbpd_lab.design.objectives import Objective
from pbpd_lab.design.others.code_rules import ForceBasedShear, code_distribution, force_based_shear
from pbpd_lab.design.others.displacement_based import displacement_based
from pbpd_lab.design.others.force_based import force_based
from pbpd_lab.design.procedure import pbpd
from pbpd_lab.design.results import Design, Iteration
from pbpd_lab.design.shears import BaseShear, ForceDistribution
from pbpd_lab.design.sizing.briefs import Brief
from pbpd_lab.design.sizing.schedule import MemberDesign
from pbpd_lab.design.steps import (
    ColumnTree,
    base_shear,
    beam_strengths,
    column_base_moment,
    column_tree,
    energy_factor,
    force_distribution,
)
from pbpd_lab.design.system import System
from pbpd_lab.design.systems.concentric_bracing import ConcentricBracedFrame
from pbpd_lab.design.systems.concrete_frame.system import ConcreteMomentFrame
from pbpd_lab.design.systems.coupled_walls.system import CoupledWalls
from pbpd_lab.design.systems.degrading import degradation_factor
from pbpd_lab.design.systems.eccentric_bracing.system import EccentricBracedFrame
from pbpd_lab.design.systems.joints import Joint, check_joint, check_joints
from pbpd_lab.design.systems.moment_frame import MomentFrame
from pbpd_lab.design.systems.plate_wall.system import PlateShearWall
from pbpd_lab.design.systems.restrained_bracing import BucklingRestrainedFrame
from pbpd_lab.design.systems.truss_frame.system import TrussMomentFrame

__all__ = [
    "BaseShear",
    "Brief",
    "BucklingRestrainedFrame",
    "ColumnTree",
    "ConcentricBracedFrame",
    "ConcreteMomentFrame",
    "CoupledWalls",
    "Design",
    "EccentricBracedFrame",
    "ForceBasedShear",
    "ForceDistribution",
    "Iteration",
    "Joint",
    "MemberDesign",
    "MomentFrame",
    "Objective",
    "PlateShearWall",
    "System",
    "TrussMomentFrame",
    "base_shear",
    "beam_strengths",
    "check_joint",
    "check_joints",
    "code_distribution",
    "column_base_moment",
    "column_tree",
    "degradation_factor",
    "displacement_based",
    "energy_factor",
    "force_based",
    "force_based_shear",
    "force_distribution",
    "pbpd",
]
