"""The exact polarizabilities of an ellipse in a thin wall (Bethe 1944; Collin 1991, halved)."""

import math


def polarizabilities(a: float, b: float) -> tuple[float, float, float]:
    """Magnetic along the semi-axis a, magnetic along b, and electric; m³.

    With K and E of the eccentricity e, and a > b: πa³e²/3(K − E), πab²e²/3(E − (1 − e²)K) and πab²/3E.
    """
    if b > a:
        along_b, along_a, electric = polarizabilities(b, a)
        return along_a, along_b, electric
    k, difference = _integrals(b / a)
    scale = math.pi * a * b * b / 3
    second_kind = k - difference * (1 - (b / a) ** 2)
    return math.pi * a**3 / (3 * difference), scale / (k - difference), scale / second_kind


def _integrals(ratio: float) -> tuple[float, float]:
    """K and (K − E)/e² by the arithmetic-geometric mean, in a form that holds for a circle too."""
    high, low = 1.0, ratio
    gap_squared, weight = 1 - ratio**2, 0.5
    share, total = 1.0, 0.5
    for _ in range(12):
        high, low = (high + low) / 2, math.sqrt(high * low)
        shrink = gap_squared / (16 * high * high)
        gap_squared, share, weight = gap_squared * shrink, share * shrink, 2 * weight
        total += weight * share
    k = math.pi / (2 * high)
    return k, k * total
