"""Values written in prose. Expected values are from the definitions: 1 kip = 4.4482216 kN, 1 in = 25.4 mm."""

import pytest

from pbpd_lab.publishing import prose
from pbpd_lab.teaching.course.sources import Cell
from pbpd_lab.teaching.drawing.reader import Reader, in_system, reading, unconverted_in


def read(text, units="reader"):
    """The text in SI and in US units, and how many warnings it gets."""
    both = prose.finished(Cell(False, text, {}, "", units), [])
    with reading(Reader(("SI", "US"))):
        doubts = unconverted_in(prose.prepared(text, []), prose.VERBATIM)
    return *(in_system(both, system).replace("\xa0", " ") for system in ("SI", "US")), len(doubts)


@pytest.mark.parametrize(
    ("written", "si"),
    [
        *[(area, "129 cm²") for area in ("20 in^2", "20 in²", "20 in**2", "20 in.^2", "20 in2", "20 square inches")],
        *[(area, "129 cm²") for area in ("20 in$^2$", "20 in<sup>2</sup>", "20 sq in")],
        *[(moment, "678 kN·m") for moment in ("500 kip-ft", "500 ft-kips", "500 kip ft", r"500 kip$\cdot$ft")],
        *[(length, "3.81 m") for length in ("12 ft 6 in", "12'-6\"", "12 ft-6 in", "12 feet 6 inches", "12.5 feet")],
        *[(length, "38.1 mm") for length in ("1 1/2 in", "1-1/2 in", "1½ in", "1.5 inches")],
        ("500 k-ft", "678 kN·m"),
        ("500 kip in the beam", "2220 kN in the beam"),
        ("500 kip-in. at the base", "56.5 kN·m at the base"),
        ("2 kips per foot", "29.2 kN/m"),
        ("32.2 ft/s^2", "9.81 m/s²"),
        ("12 in. wide", "305 mm wide"),
        ("12 in wide, and", "305 mm wide, and"),
        ("| 12 in |", "| 305 mm |"),
        ("a 10-kip load", "a 44.5 kN load"),
        ("90 by 120 ft", "27.4 by 36.6 m"),
        ("2.9e4 ksi", "200,000 MPa"),
    ],
)
def test_us_values_are_converted_whole(written, si):
    assert read(written) == (si, written, 0)


@pytest.mark.parametrize(
    ("written", "us"),
    [
        *[(moment, "369 kip·ft") for moment in ("500 kNm", "500 kN.m", "500 kN m", "500 kN-m", "500 kN*m")],
        *[(force, "270 kip") for force in ("1,200 kN", "1\u2009200 kN", "1.2×10^3 kN", "1.2 × 10³ kN", "1200kN")],
        ("between 3 and 5 m", "between 9.84 and 16.4 ft"),
        ("between 3 and\n5 m", "between 9.84 and\n16.4 ft"),
        ("−3 to −5 m", "−9.84 to −16.4 ft"),
        ("3–5 m", "9.84–16.4 ft"),
        ("3 ± .5 m", "9.84 ± 1.64 ft"),
        ("300 × 500 mm", "11.8 × 19.7 in"),
        ("5 kN m⁻²", "104 psf"),
        ("450 square meters", "4840 ft²"),
        ("In story 2, 300 kN", "In story 2, 67.4 kip"),
        ("an IPE400, 5 m long", "an IPE400, 16.4 ft long"),
        ("**5 m**", "**16.4 ft**"),
    ],
)
def test_si_values_are_converted_whole(written, us):
    assert read(written) == (written, us, 0)


@pytest.mark.parametrize(
    "written",
    [
        *("1 200 kN", "1,5 m", "1.200,5 kN", "10^3 kN", "3/4 kN", "3 million kN", "(3 + 4) m", "5m"),
        *("3 and 5 m", "3, 4 and 5 m", "3 or 5 m", "4-20 mm bars", "3 × 8 m", "2 × 500 kN", "1.5 × 300 mm"),
        *("from 3 up to 5 m", "3- to 5-m spans", "3 and/or 5 m", "3 rather than 5 m", "3...5 m", "2 to 3 × 10^5 MPa"),
        *("5 kN–m", "5 kN - m", "5 kN × m", "5 kN meters", "20 m ^2"),
        *("story 2 to 5 m", "10 to 12 ft 6 in", "a 12 in plate", "3 in tall buildings", 'a 6" slab'),
        *("500 lb", "500 lb-ft", "5 tons", "5 kN/floor", "5 kN/m·s", "5 m squared", "20 m{sup}`2`", "20 m^0.5"),
        *("$3$ to 5 m", "$L = 3$ to 5 m", "$1 < L < 3$ m", r"$2\times10^5$ MPa", r"$5\,\text{m}$"),
    ],
)
def test_a_value_that_could_be_misread_stays_and_gets_a_warning(written):
    assert read(written) == (written, written, 1)


@pytest.mark.parametrize(
    "words",
    [
        "19 in 20",
        "a 1-in-100 chance",
        "0.5 in each story",
        "2 in Iran",
        "0.27 in {eq}`eq-cloud`",
        "`30 ft`",
        '"mode 2" is',
        "the 1990s",
        "W24x62",
    ],
)
def test_other_words_stay_with_no_warning(words):
    assert read(words) == (words, words, 0)


def test_a_nominal_size_keeps_its_unit_and_a_fixed_one_has_no_other():
    assert read("{nominal}`150 mm`") == ("150 mm", "150 mm (5.91 in)", 0)
    assert read("{nominal}`¼ in`") == ("¼ in (6.35 mm)", "¼ in", 0)
    assert read("{nominal}`150 mm`", "printed") == ("150 mm (5.91 in)", "150 mm (5.91 in)", 0)
    assert read("{fixed}`3 and 5 m`") == ("3 and 5 m", "3 and 5 m", 0)
