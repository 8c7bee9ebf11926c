"""Goel and Chao's method: lateral forces, energy factor, base shear, yielding members and column trees."""
