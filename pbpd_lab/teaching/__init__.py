"""Figures, tables and explorers for notebooks and for the book."""

from pbpd_lab.teaching.course.assignments import assignment
from pbpd_lab.teaching.course.exercises import answer, check
from pbpd_lab.teaching.course.form import DesignForm
from pbpd_lab.teaching.course.sheets import CalculationSheet, calculation_sheet
from pbpd_lab.teaching.drawing.by_hand import ByHand
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Player, Slider, View
from pbpd_lab.teaching.drawing.panels import Figure, Panel, plot
from pbpd_lab.teaching.drawing.reader import use_units
from pbpd_lab.teaching.drawing.text import comparison_table, percent, report, show, story_table, table
from pbpd_lab.teaching.drawing.warned import cautions

__all__ = [
    "ByHand",
    "CalculationSheet",
    "Choice",
    "DesignForm",
    "Explorer",
    "Figure",
    "Panel",
    "Player",
    "Slider",
    "View",
    "answer",
    "assignment",
    "calculation_sheet",
    "cautions",
    "check",
    "comparison_table",
    "percent",
    "plot",
    "report",
    "show",
    "story_table",
    "table",
    "use_units",
]
