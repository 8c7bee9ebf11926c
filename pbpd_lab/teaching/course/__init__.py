"""Tools for a course: exercises, assignments, the design form and calculation sheets."""
