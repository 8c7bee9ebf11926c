"""Dampers, isolators, and the measures of hysteresis loops."""
