def plastic_moment(modulus: float, stress: float) -> float:
    return modulus * stress


def unrelated() -> None:
    pass
