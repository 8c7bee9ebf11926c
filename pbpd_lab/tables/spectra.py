"""Tables of spectral accelerations."""

import re
from dataclasses import replace

from pbpd_lab.checks import ACCELERATION, PERIOD, describe
from pbpd_lab.errors import AssumptionWarning, warn
from pbpd_lab.tables.headings import Column
from pbpd_lab.tables.sources import Row
from pbpd_lab.tables.table import Table
from pbpd_lab.units import Quantity

PERIODS = Column(
    "period (s)", "periods?|tn?|(?:زمان|دوره) تناوب", PERIOD.or_zero(), hints="period", unlike="^time$|^زمان$|return"
)
ACCELERATIONS = Column(
    "Sa (g)",
    "p?sa|se|(?:(?:pseudo|spectral)[ -]?)*acc(?:el(?:erations?)?)?|شتاب(?: طیفی)?",
    ACCELERATION,
    hints=r"\bp?sa\b|acc",
    unlike=r"pga|ground acc|vert|\bsd\b|sigma|deviation",
)
_PEAK_GROUND = re.compile(
    r"(?:0[.,]?0* ?s? ?)?\(?(?:pga|zpa|peak ground acc\w*)\)?(?: ?\((?:t ?= ?)?0[.,]?0* ?s?\))?", re.I
)
_STRONGEST = 20  # g


def read_spectrum(table: Table) -> tuple[Quantity, Quantity]:
    """The periods and accelerations of a table. A row for the peak ground acceleration has the period zero."""
    index = table.find(PERIODS) or 0
    table = replace(table, rows=[_at_zero(row, index) for row in table.rows])
    periods, accelerations = table.quantities(PERIODS, ACCELERATIONS)
    peak = int(accelerations.magnitude.argmax())
    if accelerations[peak].m_as("g0") > _STRONGEST:
        place = f"Line {table.rows[peak].line} has {describe(accelerations[peak])}"
        warn(f"{place}, which is over {_STRONGEST} g. Check the number and its unit.", AssumptionWarning)
    return periods, accelerations


def _at_zero(row: Row, index: int) -> Row:
    if not _PEAK_GROUND.fullmatch(row.cell(index)):
        return row
    # A plain "0" would count as a whole number, and make the decimal mark of the other periods ambiguous.
    return Row(row.line, [*row.cells[:index], "0e0", *row.cells[index + 1 :]])
