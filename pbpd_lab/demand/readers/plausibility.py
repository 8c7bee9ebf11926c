"""Signs that a record was read with the wrong unit or step, or holds a value that is no sample."""

from collections.abc import Iterator

import numpy as np

from pbpd_lab.demand.readers.component import Component
from pbpd_lab.demand.readers.times import LONGEST_STEP, same_step
from pbpd_lab.demand.records import Record
from pbpd_lab.units import GRAVITY, Q

_STRONGEST, _WEAKEST = 5.0, 0.002  # g; values in g that are taken for gal fall below the second
_SCALING = 8  # a record may have been scaled since its header was written, but the units differ by 9.8 or more


def plausibility_warnings(record: Record, component: Component) -> Iterator[str]:
    """Yield a message for each sign that the peak or the step is wrong."""
    yield from _peak_warnings(record, component)
    dt = record.dt.m_as("s")
    if dt > LONGEST_STEP:
        yield f"Its step is {dt:g} s, too long to describe shaking. Check whether its times are in milliseconds."
    elif component.short_times and not component.dt and not any(same_step(dt, time) for time in component.short_times):
        seen = " and ".join(component.short_times.values())
        yield f"dt = {dt:g} s, but its header has {seen}. Check which is the step."


def _peak_warnings(record: Record, component: Component) -> Iterator[str]:
    in_g, unit = record.pga.m_as("g0"), record.pga.units
    is_in_g = np.isclose(Q(1, unit).m_as("g0"), 1)
    peak = f"Its PGA is {record.pga:.4g~P}" + ("" if is_in_g else f", or {in_g:.3g} g")
    stated = [each / GRAVITY for each in component.peaks if each > 0]
    confirmed = any(each / _SCALING < in_g < each * _SCALING for each in stated)
    if (spike := _spike(component)) is not None:
        yield (
            f"Sample {spike + 1} is {component.samples[spike]:g}, over three times any other value, and sets the PGA. "
            "Check whether it is a count, or a mark for missing data."
        )
    elif in_g > _STRONGEST:
        yield f"{peak}, and ground motions stay below {_STRONGEST:g} g. Check whether its unit really is {unit:~P}."
    elif stated and not confirmed:
        yield f"{peak}, but its header states {max(stated):.3g} g. Check whether its unit really is {unit:~P}."
    elif 0 < in_g < _WEAKEST and not is_in_g and not confirmed:
        yield f"{peak}, too weak to load a structure. Check whether its unit really is {unit:~P}."


def _spike(component: Component) -> int | None:
    """The index of a sample over three times any other. Real shaking has other samples near its peak."""
    sizes = np.abs(component.samples)
    others = sizes[sizes < sizes.max()]
    is_shaking = len(np.unique(others)) >= 20
    return int(sizes.argmax()) if is_shaking and sizes.max() > 3 * others.max() else None
