"""Mathematics in exported notebooks, for viewers with different rules."""

import pytest

from pbpd_lab.publishing.plain_math import plain_math


@pytest.mark.parametrize(
    ("markdown", "expected"),
    [
        ("the $i$th of $n$ floors", "the $i$&#8288;th of $n$ floors"),
        ("2$M_p$, or W$x$3", "2&#8288;$M_p$, or W&#8288;$x$&#8288;3"),
        (r"$$ a = b \tag{2.1} $$", r"$$\begin{equation*} a = b \tag{2.1} \end{equation*}$$"),
        ("$$\na = b\n$$", "$$\\begin{equation*}\na = b\n\\end{equation*}$$"),
    ],
)
def test_formulas_are_rewritten_once(markdown, expected):
    assert plain_math(markdown) == plain_math(expected) == expected


@pytest.mark.parametrize("markdown", [r"\$8 or \$9k", "`$HOME$x` and ``$a$b``", "($a$), $b$-$c$", "one $ alone"])
def test_money_code_and_formulas_that_stand_apart_are_left(markdown):
    assert plain_math(markdown) == markdown
