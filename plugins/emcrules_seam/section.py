"""How a joint's cross-section passes flux, per length of the seam.

A skin is an impedance over jωμ0, and so a length. `wavenumber` is that of a wave along the seam.
"""

import numpy as np

from emcrules.plugin import Array

# Flux from a line spreads in a skin s as if it came from a slit 4·exp(−γE)·s wide, with Euler's γE.
_SPREAD = 4 * np.exp(-np.euler_gamma)

# Beyond this value of wavenumber·width/4, the mouths have under 0.01 of reluctance left to lose.
_WIDEST = 4.0


def mouths(wavenumber: float, gap: float, skin: Array) -> tuple[Array, Array]:
    """The widening of the gap, and a reluctance to add, that give both mouths their reluctance in a lossy wall.

    That reluctance is (2/π)·∫dx/(κ + skin·κ²) over x > 0, with κ² = x² + q². The integral is w/(z·sinh w), with
    z = q·skin = 1/cosh w. A perfect wall's is (2/π)·K0(q·gap/4). With the gap widened, this has the right form
    while the skin is thin beside 1/q, but it has no loss and it falls too fast beyond. The added reluctance makes
    up both. It is never negative, which would resonate at short wavelengths.
    """
    from scipy.special import k0

    def exact(skin: Array) -> Array:
        z = wavenumber * (skin + gap / _SPREAD) + 0j
        w = np.log(1 + np.sqrt(1 - z * z)) - np.log(z)
        return 1 / (z * np.sinc(1j * w / np.pi))

    narrowest = wavenumber * gap / 4
    wanted = k0(narrowest) * exact(skin) / exact(np.zeros(()))
    table = np.geomspace(max(_WIDEST, narrowest), narrowest, 200)
    matching = np.exp(np.interp(wanted.real, k0(table), np.log(table)))
    argument = np.clip(wavenumber * np.abs(gap + _SPREAD * skin) / 4, matching, table[0])
    widening = np.where(skin == 0, 0, np.maximum(4 * argument / wavenumber - gap, 0))
    lacking = wanted - k0(wavenumber * (gap + widening) / 4)
    return widening, 2 / np.pi * (np.maximum(lacking.real, 0) + 1j * lacking.imag)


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
