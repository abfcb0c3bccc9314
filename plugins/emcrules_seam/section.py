"""How a joint's cross-section passes flux. Skins are impedances over jωμ0, so lengths; all else is per length."""

import numpy as np

from emcrules.plugin import Array

# Flux from a line spreads in a skin s as if it came from a slit 4·exp(−γE)·s wide, with Euler's γE.
SKIN_WIDTH = 4 * np.exp(-np.euler_gamma)


def mouth_reluctance(wavenumber: float, width: Array | float) -> Array:
    """(2/π)·Λ: that of the half-spaces on both sides of a slit in a perfect wall, for a wave along it."""
    from scipy.special import k0

    return 2 / np.pi * k0(wavenumber * np.abs(width) / 4)


def lossy_mouth_reluctance(wavenumber: float, gap: float, skin: Array) -> Array:
    """The same where the wall has a skin s: (2/π)·∫dx/(κ + sκ²) over x > 0, with κ² = x² + q².

    The integral is arccosh(1/z)/√(1 − z²) with z = qs. The gap adds to the skin the length that gives Λ for s = 0.
    """
    z = wavenumber * (skin + gap / SKIN_WIDTH) + 0j
    angle = np.log(1 + np.sqrt(1 - z * z)) - np.log(z)
    return 2 / np.pi * np.sinc(1j * angle / np.pi) ** -1 / z


def across(gap: float, overlap: float, skin: Array) -> Array:
    """The magnetic polarizability for a field across the seam, m². With no skin and no overlap it is π·gap²/16.

    The gap breaks the path of the flux in the skin. The step of potential that this leaves decays through the
    overlap as on a line, whose mouths let flux round the break through the air.
    """
    drive = skin + gap * np.sqrt(np.pi) / 4
    mouth = 0.5 + np.log(1 + skin / gap) / np.pi
    line = np.sqrt(1 / np.pi**2 + skin / (2 * gap))
    decay = np.exp(-overlap / (gap * line))
    return drive**2 * decay / (mouth * (1 + decay**2) + (line + mouth**2 / line) * (1 - decay**2) / 2)
