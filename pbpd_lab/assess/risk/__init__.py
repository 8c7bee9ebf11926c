"""Incremental dynamic analysis, fragility, collapse, hazard and loss."""
