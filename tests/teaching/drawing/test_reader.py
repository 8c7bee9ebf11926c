"""The reader's units. Expected values are from the definitions: 1 kip = 4.4482216 kN, 1 in = 25.4 mm."""

import base64
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from pbpd_lab import InputError, Q
from pbpd_lab.examples.comparison import Validation, compare
from pbpd_lab.teaching import Figure, Panel, comparison_table, show, table, use_units
from pbpd_lab.teaching.drawing import reader, unit_systems
from pbpd_lab.teaching.drawing.page import escape
from pbpd_lab.teaching.drawing.reader import Reader, in_system, reading, with_written_values

BOTH = Reader(("SI", "US"))


def versions(make, mode=BOTH):
    with reading(mode):
        text = str(make())
    return tuple(in_system(text, system).replace("\xa0", " ") for system in ("SI", "US"))


@pytest.mark.parametrize(
    ("value", "decimals", "si", "us"),
    [
        (Q(113, "kip"), None, "503 kN", "113 kip"),
        (Q(86.3, "kip"), 1, "383.9 kN", "86.3 kip"),
        (Q(14, "ft"), 0, "4.27 m", "14 ft"),
        (Q(-1000, "kN*m"), None, "−1000 kN·m", "−738 kip·ft"),
        (Q(100, "in**3"), None, "1639 cm³", "100 in³"),
        (Q(2400, "kgf/cm**2"), None, "235 MPa", "34.1 ksi"),
        (Q(100, "tonf"), None, "981 kN", "220 kip"),
        (Q(100, "kip/in"), None, "17.5 kN/mm", "100 kip/in"),
        (Q(4.903325, "m/s**2"), None, "0.500 g", "0.500 g"),
        (Q([1, 2], "in"), 1, "25.4, 50.8 mm", "1.0, 2.0 in"),
        (Q(0.81, "s"), 2, "0.81 s", "0.81 s"),
    ],
)
def test_a_value_is_converted_before_it_is_rounded(value, decimals, si, us):
    assert versions(lambda: with_written_values(show(value, decimals))) == (si, us)


@pytest.mark.parametrize(
    ("written", "si", "us"),
    [
        ("three 30 ft bays", "three 9.14 m bays", "three 30 ft bays"),
        ("from 3 to 12 m.", "from 3 to 12 m.", "from 9.84 to 39.4 ft."),
        ("400×600 mm", "400×600 mm", "15.7×23.6 in"),
        ("29,000 ksi", "200,000 MPa", "29,000 ksi"),
        ("12 inches deep, or 2 in.", "305 mm deep, or 50.8 mm.", "12 inches deep, or 2 in."),
        ("100 psf and 2 kip/ft", "4.79 kPa and 29.2 kN/m", "100 psf and 2 kip/ft"),
    ],
)
def test_values_that_are_written_out(written, si, us):
    assert versions(lambda: with_written_values(written)) == (si, us)


@pytest.mark.parametrize(
    "words", ["19 in 20", "story 2 in the model", "W24x62", "3 modes", "2 times", "1/2 in the roof"]
)
def test_words_that_only_look_like_values_are_left(words):
    assert versions(lambda: with_written_values(words)) == (words, words)


@pytest.mark.parametrize("systems", [("SI", "US"), ("SI",), ("US",)])
def test_a_printed_value_stays_and_gets_the_other_beside_it_once(systems):
    mode = Reader(systems, printed=True)
    assert versions(lambda: with_written_values(show(Q(113, "kip"))), mode) == ("113 kip (503 kN)",) * 2
    assert versions(lambda: with_written_values("−10 kN"), mode) == ("−10 kN (−2.25 kip)",) * 2


def test_every_counterpart_measures_the_same_thing_and_is_final():
    for system, known in unit_systems._COUNTERPARTS.items():
        for own, counterpart in known.items():
            assert Q(1.0, counterpart).dimensionality == Q(1.0, own).dimensionality, own
            other = unit_systems.converted(Q(1.0, own), system)
            assert other.units == Q(1.0, counterpart).units
            assert other.to_base_units().m == pytest.approx(Q(1.0, own).to_base_units().m)
            assert unit_systems.converted(other, system) is other


def test_a_table_converts_its_headings_with_its_numbers():
    columns = {"V": Q([100, 10], "kip"), "Sway (in)": [1.0, 2.0]}
    si, us = versions(lambda: table(columns).text)
    assert si == "V (kN) | Sway (mm)\n445 | 25.4\n44 | 50.8"
    assert us == table(columns).text == "V (kip) | Sway (in)\n100 | 1.00\n10 | 2.00"


def test_a_comparison_keeps_what_was_printed():
    validation = Validation("", "Printed", "", [compare("Strength (kip)", "113", 113.0)])
    for text in versions(lambda: comparison_table(validation).text):
        assert "Strength, kip (kN) | 113 | 113.0 (502.6)" in text


def test_the_page_gets_both_versions_and_text_stays_text():
    with reading(BOTH):
        assert (
            escape("<b>1 ft") == '&lt;b&gt;<span class="pbpd-si">0.305\xa0m</span><span class="pbpd-us">1\xa0ft</span>'
        )


def ticks(svg, axis):
    """Each tick's label and place, as drawn."""
    tree = ElementTree.fromstring(svg, ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True)))
    groups = [group for group in tree.iter() if group.get("id", "").startswith(f"{axis}tick")]
    labels = [[node.text for node in group.iter() if node.tag is ElementTree.Comment] for group in groups]
    places = [float(group.find(".//{*}use").get(axis)) for group in groups]
    return [(float(label[0]), place) for label, place in zip(labels, places, strict=True) if label]


@pytest.mark.parametrize("printed", [False, True])
def test_round_ticks_of_the_other_unit_stand_where_the_data_have_those_values(printed):
    with reading(Reader(("SI", "US"), printed)):
        panel = Panel("", ("Sway (%)", 0, 1), ("Force (kip)", 0, 130), "alt")
        images = re.findall(r'base64,([^"]+)"', Figure(panel).html)
    drawn = [ticks(base64.b64decode(image).decode(), "y") for image in images]
    assert len(drawn) == (1 if printed else 2)
    assert dict(drawn[0])[400] == pytest.approx(panel._pixels(0, 400 / 4.4482216)[0, 1], abs=0.1)
    assert any(np.allclose(tick, (100, panel._pixels(0, 100)[0, 1]), atol=0.1) for tick in drawn[-1])


def test_a_notebook_chooses_its_units_and_can_go_back():
    with reading(reader.current()):
        use_units("si")
        assert show(Q(1, "ft")) == "0.305\xa0m"
        use_units(None)
        assert show(Q(1, "ft")) == "1\xa0ft"
        with pytest.raises(InputError, match="'SI' or 'US'"):
            use_units("metric")
