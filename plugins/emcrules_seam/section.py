"""How a joint's cross-section passes flux, per length of the seam.

A skin is an impedance over jωμ0, and so a length.
"""

import numpy as np

from emcrules.plugin import Array

# Flux from a line spreads in a skin s as if it came from a slit 4·exp(−γE)·s wide, with Euler's γE.
_SPREAD = 4 * np.exp(-np.euler_gamma)

# In spans. A wider slit has under 1e-4 of reluctance left to lose.
_WIDEST = 30.0

# The flux through a span of length L whose moment is a parabola, as waves with wavenumbers q: qL, and their shares.
_WAVES = np.geomspace(0.02, 300, 80)
_SHARES = (np.sinc(_WAVES / (2 * np.pi)) - np.cos(_WAVES / 2)) ** 2 / _WAVES
_SHARES /= _SHARES.sum()


def mouths(span: float, gap: float, skin: Array) -> tuple[Array, Array]:
    """The widening of the gap, and a reluctance to add, that give both mouths their reluctance in a lossy wall.

    For a wave q along the seam that reluctance is (2/π)·∫dx/(κ + skin·κ²) over x > 0, with κ² = x² + q². The
    integral is w/(z·sinh w), with z = q·skin = 1/cosh w. A perfect wall's is (2/π)·K0(q·gap/4). With the gap widened,
    this has the right form while the skin is thin beside the span, but it has no loss and it falls too fast beyond.
    The added reluctance makes up both, as a mean over the span's waves. It is never negative, which would resonate.
    """
    from scipy.special import k0

    def perfect(width: Array) -> Array:
        return k0(np.multiply.outer(width / (4 * span), _WAVES)) @ _SHARES

    def lossy(skin: Array) -> Array:
        z = np.multiply.outer((skin + gap / _SPREAD) / span, _WAVES) + 0j
        w = np.log(1 + np.sqrt(1 - z * z)) - np.log(z)
        return 1 / (z * np.sinc(1j * w / np.pi)) @ _SHARES

    widths = np.geomspace(gap + _WIDEST * span, gap, 100)
    reluctances = perfect(widths)
    wanted = lossy(skin) * reluctances[-1] / lossy(np.zeros(()))
    least = np.exp(np.interp(wanted.real, reluctances, np.log(widths)))
    width = np.clip(np.abs(gap + _SPREAD * skin), least, widths[0])
    # Where the added part is all there is, the moment is an ellipse, and π²/9 times what a parabola gives.
    lacking = (wanted - perfect(width)) * 9 / np.pi**2
    added = 2 / np.pi * (np.maximum(lacking.real, 0) + 1j * lacking.imag)
    return np.where(skin == 0, 0, np.maximum(width - gap, 0)), np.where(skin == 0, 0, added)


def recession(shunt: Array, skin: Array) -> Array:
    """The share of a wall's thickness that the field has soaked into from its two sides: |tanh(γd/2)/(γd/2)|.

    A slab's T network has skin/shunt = 2·sinh²(γd/2), whatever its permeability.
    """
    opaque = np.abs(shunt) <= 1e-200 * np.abs(skin)
    half = np.arcsinh(np.sqrt(skin / np.where(opaque, 1, 2 * shunt) + 0j))
    share = np.abs(np.tanh(half) / np.where(half == 0, 1, half))
    return np.where(opaque, 0, np.where(half == 0, 1, np.minimum(share, 1)))


def across(gap: float, overlap: Array | float, skin: Array) -> Array:
    """The polarizability for a magnetic field across the seam, m². With no skin it is (π·gap²/16)·exp(−π·overlap/gap).

    The gap breaks the path of the flux in the skin. The flux gets round the break through the air, and the step of
    potential that this takes decays along the overlap. Reflection at the mouths is left out, which errs high.
    """
    flux = skin + gap * np.sqrt(np.pi) / 4
    permeance = 1 + 2 / np.pi * np.log(1 + skin / gap)
    decay_length = np.sqrt((gap / np.pi) ** 2 + skin * gap / 2)
    return flux**2 / permeance * np.exp(-overlap / decay_length)
