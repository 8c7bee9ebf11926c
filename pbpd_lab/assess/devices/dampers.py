"""Dampers and isolators, sized in proportion to the oscillator that they protect.

A strength is a fraction of its weight, a mass a fraction of its mass, and a stiffness a multiple of its stiffness.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from pbpd_lab.checks import FACTOR, FRACTION, LENGTH, PERIOD, PORTION, Arguments, Kind
from pbpd_lab.units import GRAVITY, Q, Quantity, Ratio, magnitude

_STRENGTH = Kind("a force over the weight", "", "0.1", high=2.0)
_EXPONENT = Kind("a plain number", "", "0.5", low=0.05, low_allowed=True, high=1.0)
_MASS = replace(PORTION, example='0.03 or Q(3, "%")')


class Link(NamedTuple):
    """The model of any device, per unit mass: a spring, a dashpot and a slider on a brace, in parallel.

    The slider resists with `resistance` × speed^`exponent`, which for an exponent of zero is friction.
    """

    spring: float = 0.0
    dashpot: float = 0.0
    resistance: float = 0.0
    exponent: float = 0.0
    brace: float = math.inf


def loop_area(exponent: float) -> float:
    """λ, a viscous loop's area over peak force times amplitude: π for an ellipse, and 4 for a rectangle."""
    return 2 ** (2 + exponent) * math.gamma(1 + exponent / 2) ** 2 / math.gamma(2 + exponent)


def _store_checked(device: object, check: Arguments, optional: tuple[str, ...] = (), **kinds: Kind) -> None:
    """Check fields, and store each as a plain number or as an SI quantity."""
    for name, kind in kinds.items():
        if (value := getattr(device, name)) is not None or name not in optional:
            number = check.scalar(name, value, kind)
            object.__setattr__(device, name, Q(number, kind.si_unit) if kind.si_unit else number)


def _brace(stiffness_ratio: Ratio | None, omega: float) -> float:
    return math.inf if stiffness_ratio is None else float(stiffness_ratio) * omega**2


@dataclass(frozen=True)
class ViscousDamper:
    """A viscous damper with the force C |v|^α.

    - `damping`: the damping ratio that it adds at the structure's period, which sets C.
    - `exponent`: α, from 0.05 to 1.
    - `amplitude`: the stroke at which it adds that damping. It is required if `exponent` is below 1.
    - `stiffness_ratio`: the stiffness of a brace in series, over the structure's. That makes it a Maxwell element, with
      the C of the rigidly braced damper. By default the brace is rigid.
    """

    damping: Ratio
    exponent: float = 1.0
    amplitude: Quantity | None = None
    stiffness_ratio: float | None = None

    def __post_init__(self) -> None:
        with Arguments() as check:
            kinds = {"damping": FRACTION, "exponent": _EXPONENT, "amplitude": LENGTH, "stiffness_ratio": FACTOR}
            _store_checked(self, check, ("amplitude", "stiffness_ratio"), **kinds)
            if self.exponent < 1 and self.amplitude is None:
                check.fail("amplitude", None, 'A nonlinear damper is sized for one. Give a length such as Q(5, "cm").')

    def si(self, omega: float) -> Link:
        linear, power = 2 * float(self.damping) * omega, self.exponent
        if power == 1 and self.stiffness_ratio is None:
            return Link(dashpot=linear)
        speed = omega * magnitude(self.amplitude, "m") if self.amplitude is not None else 1.0
        resistance = linear * math.pi / loop_area(power) * speed ** (1 - power)
        return Link(resistance=resistance, exponent=power, brace=_brace(self.stiffness_ratio, omega))


@dataclass(frozen=True)
class HystereticDamper:
    """A friction damper that slips, or a metallic damper that yields.

    - `strength`: the force at which it slips or yields, over the structure's weight.
    - `stiffness_ratio`: the elastic stiffness of the damper and its brace, over the structure's. By default it is
      rigid.
    - `hardening`: its post-yield stiffness over its elastic stiffness.
    """

    strength: Ratio
    stiffness_ratio: float | None = None
    hardening: Ratio = 0.0

    def __post_init__(self) -> None:
        with Arguments() as check:
            _store_checked(
                self, check, ("stiffness_ratio",), strength=_STRENGTH, stiffness_ratio=FACTOR, hardening=FRACTION
            )
            if self.hardening > 0 and self.stiffness_ratio is None:
                check.fail("hardening", self.hardening, "It is a fraction of the stiffness. Give stiffness_ratio too.")

    def si(self, omega: float) -> Link:
        stiffness, kept = _brace(self.stiffness_ratio, omega), float(self.hardening)
        slip = (1 - kept) * float(self.strength) * GRAVITY
        return Link(spring=kept * stiffness if kept else 0.0, resistance=slip, brace=(1 - kept) * stiffness)


@dataclass(frozen=True)
class TunedMassDamper:
    """A tuned mass damper: a small mass attached to the structure by a spring and a dashpot.

    - `mass_ratio`: its mass over the structure's, m.
    - `frequency_ratio`: its frequency over the structure's. By default it is 1/(1 + m).
    - `damping`: its own damping ratio. By default it is √(3m/(8(1 + m))).

    The defaults are Den Hartog's optimum for a harmonic force on an undamped, elastic structure.
    """

    mass_ratio: Ratio
    frequency_ratio: float | None = None
    damping: Ratio | None = None

    def __post_init__(self) -> None:
        with Arguments() as check:
            kinds = {"mass_ratio": _MASS, "frequency_ratio": FACTOR, "damping": FRACTION}
            _store_checked(self, check, ("frequency_ratio", "damping"), **kinds)

    def si(self, omega: float) -> Link:
        mass = float(self.mass_ratio)
        own = omega * (self.frequency_ratio or 1 / (1 + mass))
        xi = math.sqrt(3 * mass / (8 * (1 + mass))) if self.damping is None else float(self.damping)
        return Link(spring=mass * own**2, dashpot=2 * xi * mass * own)


@dataclass(frozen=True)
class Isolator:
    """Base isolation: bearings under a base slab.

    - `period`, `damping`: the period and the damping ratio of slab and structure as one rigid body, on the bearings'
      rubber or sliding surface alone.
    - `strength`: the characteristic strength that a lead core or friction adds, over the weight of slab and structure.
    - `yield_displacement`: the displacement at which that strength is reached. By default it is zero, as for friction.
    - `mass_ratio`: the slab's mass over the structure's.
    """

    period: Quantity
    strength: Ratio = 0.0
    yield_displacement: Quantity | None = None
    damping: Ratio = 0.0
    mass_ratio: Ratio = 0.25

    def __post_init__(self) -> None:
        with Arguments() as check:
            kinds = {"period": PERIOD, "strength": _STRENGTH.or_zero(), "damping": FRACTION, "mass_ratio": _MASS}
            _store_checked(self, check, ("yield_displacement",), yield_displacement=LENGTH, **kinds)

    def si(self, omega: float) -> Link:
        mass, own = 1 + float(self.mass_ratio), 2 * math.pi / magnitude(self.period, "s")
        slip = mass * float(self.strength) * GRAVITY
        brace = math.inf if self.yield_displacement is None else slip / magnitude(self.yield_displacement, "m")
        return Link(mass * own**2, 2 * float(self.damping) * mass * own, slip, 0.0, brace)


Device: TypeAlias = ViscousDamper | HystereticDamper | TunedMassDamper | Isolator
