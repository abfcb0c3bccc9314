"""How a joint's cross-section passes flux, per length of the seam.

A skin is an impedance over jωμ0, and so a length.
"""

import numpy as np

from emcrules.plugin import Array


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
