import math
import re

import pytest
from bs4 import BeautifulSoup

from pbpd_lab import InputError, Q
from pbpd_lab.teaching import ByHand
from pbpd_lab.teaching.drawing.reader import Reader, reading


def sides(hand, hidden=".pbpd-us"):
    soup = BeautifulSoup(hand._repr_html_(), "html.parser")
    for other in soup.select(hidden):
        other.decompose()
    whole = "".join(piece.get_text() for piece in soup.select("dd")[-1].select("math"))
    return re.split("(?==)", whole.replace("\xa0", " "))


def test_symbol_formula_substitution_and_result_in_each_system():
    hand = ByHand(psi=1.1, V=Q(113, "kip"), h_1=Q(14, "ft"))
    assert hand.step("Base", "M_pc = psi * V * h_1", "kip*ft").m == pytest.approx(1740.2)
    with reading(Reader(("SI", "US"))):
        assert sides(hand, ".pbpd-si") == ["Mpc", "=ψ·V·h1", "=1.1×113 kip×14 ft", "=1740 kip·ft"]
        assert sides(hand)[2:] == ["=1.1×502.6 kN×4.267 m", "=2359 kN·m"]


@pytest.mark.parametrize(
    ("formula", "value", "substituted"),
    [
        ("a - (b - 1)", 6, "=2−((−3)−1)"),
        ("-a**2", -4, "=−22"),
        ("b**2", 9, "=(−3)2"),
        ("a * -(a + 1)", -6, "=2×(−(2+1))"),
        ("sqrt(r)", 0.2, "=4%"),
        ("cos(t) * max(a, b)", 1, "=cos(60 deg)×max(2,−3)"),
        ("ln(a) + exp(abs(b))", math.log(2) + math.exp(3), "=ln(2)+exp(|−3|)"),
        ("sum(w * w)", 14, "=1×1+2×2+3×3"),
    ],
)
def test_brackets_keep_the_meaning(formula, value, substituted):
    hand = ByHand(a=2, b=-3, r=Q(4, "%"), t=Q(60, "deg"), w=[1, 2, 3])
    assert hand.step("", f"x = {formula}") == pytest.approx(value)
    assert sides(hand)[2] == substituted


@pytest.mark.parametrize("given", ["MPa", "ksi"])
def test_the_root_of_a_concrete_strength_is_shown_in_the_units_of_its_line(given):
    """ACI 318 gives 0.17√f′c in MPa as 2√f′c in psi, and 25 MPa is 3626 psi."""
    hand = ByHand(f_prime_c=Q(25, "MPa").to(given))
    assert hand.step("", "v = 0.17 * root(f_prime_c)").m_as("MPa") == pytest.approx(0.85)
    lines = {"MPa": ["=0.17×25 MPa", "=0.85 MPa"], "ksi": ["=0.17×12.04×3626 psi", "=0.1233 ksi"]}
    assert sides(hand)[2:] == lines[given]
    with reading(Reader(("SI", "US"))):
        assert (sides(hand)[2:], sides(hand, ".pbpd-si")[2:]) == tuple(lines.values())


def test_only_a_negative_term_of_a_sum_is_bracketed():
    hand = ByHand(F=Q([2, -3], "kip"), x=[1, -1])
    hand.step("", "W = sum(F) + sum(F * x)")
    with reading(Reader(("SI", "US"))):
        assert sides(hand, ".pbpd-si")[2] == "=2 kip+(−3 kip)+2 kip×1+(−3 kip)×(−1)"


@pytest.mark.parametrize(
    ("equation", "unit", "message"),
    [
        ("x = V * h", None, "'h' is not known"),
        ("x = V + 1", None, "units of"),
        ("x = V", "m", "units of"),
        ("V * 2", None, "not an equation"),
        ("x = open(V)", None, "not known"),
        ("x = V / 0", None, "divides by zero"),
    ],
)
def test_a_faulty_step_is_named(equation, unit, message):
    with pytest.raises(InputError, match=message):
        ByHand(V=Q(1, "kN")).step("", equation, unit)
