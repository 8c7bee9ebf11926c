"""Thin steel plates that buckle in shear and then carry it by diagonal tension. The functions work in SI."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from pbpd_lab.building import sum_above
from pbpd_lab.calculation import Term
from pbpd_lab.components.sections import Section
from pbpd_lab.units import Array, Quantity, from_si

Shear = TypeVar("Shear", Array, Term)


@dataclass(frozen=True)
class Plate:
    """The web plate of a shear wall."""

    si: float  # its thickness
    _unit: str

    def __str__(self) -> str:
        return f"{self.thickness:.4g~P}"

    @property
    def thickness(self) -> Quantity:
        """The thickness t."""
        return from_si(self.si, "m", self._unit)


def plate_thickness(shear: Shear, stress: Shear | float, width: Shear | float, sin_2_alpha: Shear | float) -> Shear:
    """The thickness t from V = ½ Fy t L sin 2α. It takes numbers, or the terms of a calculation sheet."""
    return 2 * shear / (stress * width * sin_2_alpha)


def tension_field_angle(thickness: float, span: float, height: float, beam: Section, column: Section) -> float:
    """α, from the vertical: tan⁴α = (1 + tL/2Ac)/(1 + t h (1/Ab + h³/(360 Ic L)))."""
    columns_stretch = thickness * span / (2 * column.si.area)
    beams_shorten = thickness * height / beam.si.area
    columns_bend = thickness * height**4 / (360 * column.si.inertia * span)
    return float(np.arctan(((1 + columns_stretch) / (1 + beams_shorten + columns_bend)) ** 0.25))


def flexural_drift(shears: Array, heights: Array, areas: Array, width: float, modulus: float) -> float:
    """The roof drift from the axial strain of a wall's two columns, by virtual work on a cantilever of I = Ac L²/2."""
    moments, arms = sum_above(shears * heights) - shears * heights / 2, sum_above(heights) - heights / 2
    work = (moments * arms + shears * heights**2 / 12) * heights / (modulus * areas * width**2 / 2)
    return float(work.sum() / heights.sum())


def story_flexural_drift(shears: Array, heights: Array, areas: Array, width: float, modulus: float) -> float:
    """Gholhaki and Shoeibi's Σ (V h²/Ac)/(E L²). It leaves out the overturning moment from the stories above."""
    return float((shears * heights**2 / areas).sum() / (modulus * width**2))
