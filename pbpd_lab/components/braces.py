"""A pin-ended brace that buckles about its weak axis, and then folds at a hinge at midlength. Everything is in SI."""

from pbpd_lab.components.sections import Section


def bow_strain(shape: Section, length: float) -> float:
    """The axial shortening strain at which a buckled brace, with a plastic hinge at midlength, carries half of Py.

    A hinge that is e off the chord carries M = P e. With P/Py + (8/9) M/Mp = 1 that leaves P = Py/(1 + e/e₀),
    where e₀ = 9 Mp/(8 Py). The fold shortens the chord by 2 e²/L, which at e = e₀ is a strain of 2 (e₀/L)².
    """
    return 2 * (9 / 8 * shape.si.weak_plastic_modulus / shape.si.area / length) ** 2
