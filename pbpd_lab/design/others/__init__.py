"""Force-based and displacement-based design, to compare with."""
