"""The ground motions that come with the package. data/NOTICE.md gives their origin."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from pbpd_lab.checks import Arguments
from pbpd_lab.demand.records import Record
from pbpd_lab.units import Array, Q

_DATA = Path(__file__).parent / "data"


def _series(file: str) -> list[Array]:
    with np.load(_DATA / file) as arrays:
        return [samples.astype(float) for samples in arrays.values()]


def el_centro() -> Record:
    """Return the north-south `Record` of El Centro, 1940, in the version of Chopra's *Dynamics of Structures*."""
    (samples,) = _series("el_centro.npz")
    return Record(
        Q(samples, "g0"), Q(0.02, "s"), "El Centro 1940 NS", event="Imperial Valley 1940", station="El Centro"
    )


def far_field_records(normalized: bool = True) -> tuple[Record, ...]:
    """Return the 44 far-field records of FEMA P695, in g0: the two horizontal components of each of 22 stations.

    - `normalized`: whether each pair is multiplied by P695's factor (0.41 to 2.10), which brings its peak ground
      velocity to the median of the set. That removes the dispersion due to magnitude, distance and site, and is the
      form that P695 scales as a whole. With False, the motions are as recorded.
    """
    with Arguments() as check:
        normalized = check.flag("normalized", normalized)
    return _far_field(normalized)


@cache
def _far_field(normalized: bool) -> tuple[Record, ...]:
    catalog = csv.DictReader((_DATA / "far_field.csv").read_text(encoding="utf-8").splitlines())
    return tuple(
        Record(
            Q(samples * (float(row["normalization"]) if normalized else 1), "g0"),
            Q(float(row["dt"]), "s"),
            row["name"],
            event=f"{row['event']} {row['year']}",
            station=row["station"],
            magnitude=float(row["magnitude"]),
            site_class=row["site_class"],
            vs30=Q(float(row["vs30"]), "m/s"),
        )
        for row, samples in zip(catalog, _series("far_field.npz"), strict=True)
    )
