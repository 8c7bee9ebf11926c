"""Rebuild the bundled rows of FEMA P-58.

Run ``pip install simcenter-dlml``, then this script.
"""

import csv
from collections.abc import Iterator
from importlib.metadata import distribution
from itertools import count
from pathlib import Path

DATA = Path(__file__).parent.parent / "pbpd_lab" / "assess" / "risk" / "data"
SOURCE = "dlml/data/seismic/building/component/FEMA P-58 2nd Edition"
NAMES = {
    "B.10.35.021": "Moment connections, one beam",
    "B.10.35.031": "Moment connections, two beams",
    "B.20.22.002": "Curtain wall",
    "C.10.11.001a": "Partitions",
    "C.20.11.001b": "Stairs",
    "C.30.32.003b": "Ceilings",
    "C.30.34.002": "Pendant lights",
    "D.30.31.011b": "Chiller, unanchored",
    "D.30.31.013e": "Chiller",
    "D.30.31.023e": "Cooling tower",
    "D.30.52.013h": "Air handlers",
}
DEMANDS = {"Peak Interstory Drift Ratio": "drift", "Peak Floor Acceleration": "acceleration"}


def read(name: str) -> dict[str, dict[str, str]]:
    source = Path(str(distribution("simcenter-dlml").locate_file(f"{SOURCE}/{name}")))
    return {row["ID"]: row for row in csv.DictReader(source.read_text(encoding="utf-8").splitlines())}


def states(code: str, fragility: dict[str, str], repair: dict[str, str]) -> Iterator[dict[str, object]]:
    """A row for each damage state. The source packs several into one limit state, by their weights."""
    demand, numbers = DEMANDS[fragility["Demand-Type"]], count(1)
    assert fragility["Incomplete"] == repair["Incomplete"] == "0" and repair["DV-Unit"] == "USD_2011"
    assert fragility["Demand-Directional"] == ("1" if demand == "drift" else "0")
    for limit in (n for n in range(1, 5) if fragility[f"LS{n}-Family"]):
        assert fragility[f"LS{limit}-Family"] == "lognormal"
        for weight in (fragility[f"LS{limit}-DamageStateWeights"] or "1").split("|"):
            state = f"DS{next(numbers)}"
            costs, quantities = (part.split(",") for part in repair[f"{state}-Theta_0"].split("|"))
            yield {
                "code": code,
                "name": NAMES[code],
                "unit": repair["Quantity-Unit"],
                "demand": demand,
                "limit": limit,
                "median": fragility[f"LS{limit}-Theta_0"],
                "dispersion": fragility[f"LS{limit}-Theta_1"],
                "weight": f"{float(weight):g}",
                **dict(zip(("few", "many", "cost_of_few", "cost_of_many"), quantities + costs, strict=True)),
                "cost_law": repair[f"{state}-Family"],
                "cost_scatter": repair[f"{state}-Theta_1"],
            }


def main() -> None:
    fragilities, repairs = read("fragility.csv"), read("consequence_repair.csv")
    rows = [row for code in NAMES for row in states(code, fragilities[code], repairs[f"{code}-Cost"])]
    with (DATA / "p58.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    terms = distribution("simcenter-dlml").read_text("licenses/LICENSE")
    (DATA / "LICENSE-BSD-3-Clause.txt").write_text(f"{terms}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
