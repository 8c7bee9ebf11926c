import re
from xml.etree import ElementTree

import numpy as np
import pytest

from pbpd_lab import InputError, Q
from pbpd_lab.teaching import Panel, plot


def numbers(path):
    return [float(number) for number in re.findall(r"-?[\d.]+", path)]


@pytest.mark.parametrize("kind", ["linear", "log", "sketch"])
def test_a_mark_lies_on_the_same_curve_drawn_by_matplotlib(kind):
    panel, x, y = Panel("", ("x", 1, 10), ("y", -5, 5), "", sketch=kind == "sketch"), [2, 3, 9], [-4, 1, 2]
    if kind == "log":
        panel.axes.set_xscale("log")
    panel.axes.plot(x, y, gid="curve")
    drawn = ElementTree.fromstring(panel.svg).find(".//*[@id='curve']/{*}path").get("d")
    marked = ElementTree.fromstring(panel.line(x, y).svg).find("path").get("d")
    assert numbers(marked) == pytest.approx(numbers(drawn), abs=0.06)


def test_a_missing_point_breaks_a_line_and_gets_no_dot():
    panel, x, y = Panel("", ("x", 0, 5), ("y", 0, 5), ""), range(5), [1, 2, np.nan, 3, 4]
    assert panel.line(x, y).svg.count("M") == 2
    assert panel.dots(x, y).svg.count("<circle") == 4


def test_plot_converts_to_the_units_of_the_first_curve():
    curves = {"a": ([Q(1, "m"), Q(2, "m")], [-0.01, -0.02]), "b": (Q([500, 3000], "mm"), Q([-1, -3], "%"))}
    axes = plot(curves, "Sway", "Drift").panels[0].axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Sway (m)", "Drift")
    assert axes.lines[1].get_xydata() == pytest.approx(np.array([[0.5, -0.01], [3, -0.03]]))
    assert axes.get_ylim() == pytest.approx((-0.0315, 0))


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ((Q([1, 2], "m"), [1, 2]), "m cannot be expressed in plain numbers"),
        (([1, 2], [1, 2, 3]), "'b' has 2 x and 3 y"),
    ],
)
def test_plot_refuses_curves_that_do_not_match(second, message):
    with pytest.raises(InputError, match=message):
        plot({"a": ([1, 2], [1, 2]), "b": second}, "x", "y")
