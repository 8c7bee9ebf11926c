"""Coupled concrete walls: their design and their model."""
