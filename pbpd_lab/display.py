"""How a result shows itself in a notebook without its module depending on `teaching`."""

import pkgutil
from collections.abc import Callable


def shown_by(view: str) -> Callable[[object], str]:
    """Make a `_repr_html_` from a function in `teaching.drawing`, named ``"module:function"``. It loads when used."""
    return lambda result: pkgutil.resolve_name(f"pbpd_lab.teaching.drawing.{view}")(result)
