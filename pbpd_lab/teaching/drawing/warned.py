"""The package's warnings, shown as part of a page."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from pbpd_lab.errors import AnalysisWarning, AssumptionWarning, RangeWarning
from pbpd_lab.teaching.drawing.page import Output, escape

_PACKAGE_WARNINGS = (AnalysisWarning, AssumptionWarning, RangeWarning)


@contextmanager
def collected(*categories: type[Warning]) -> Iterator[list[str]]:
    """Collect the distinct messages of warnings in these categories, or by default in all the package's categories.

    Other warnings are shown as usual.
    """
    wanted, messages, show_others = categories or _PACKAGE_WARNINGS, [], warnings.showwarning

    def gather(
        message: Warning | str,
        category: type[Warning],
        filename: str,
        lineno: int,
        file: TextIO | None = None,
        line: str | None = None,
    ) -> None:
        if not issubclass(category, wanted):
            show_others(message, category, filename, lineno, file, line)
        elif str(message) not in messages:
            messages.append(str(message))

    with warnings.catch_warnings():
        for category in wanted:
            warnings.simplefilter("always", category)
        warnings.showwarning = gather
        yield messages


def caution_html(message: str) -> str:
    return f'<div class="pbpd-caution" role="note"><strong>Warning.</strong> {escape(message)}</div>'


@contextmanager
def cautions() -> Iterator[None]:
    """``with cautions():`` shows the package's warnings from its block as boxes on the page."""
    from IPython.display import display

    with collected() as messages:
        yield
    for message in messages:
        display(Output(caution_html(message), f"Warning. {message}"))
