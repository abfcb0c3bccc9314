"""The seam's model: the coefficients of its line equation."""

from functools import partial

import numpy as np

from emcrules.plugin import C0, Array, Bridge, Invalid, Line, LineResponse, Seam, SeamModel, SheetModel, Site
from emcrules_seam.section import SKIN_WIDTH, across, lossy_mouth_reluctance, mouth_reluctance


class Joint(SeamModel):
    """Two flanges of the wall's own sheet, with air between them."""

    kind = "seam"
    source = "a slot line with flux in the flanges' skin, loaded by fasteners and a gasket"
    validity = "gap under a fifth of the enclosure's least side; gap and overlap under a tenth of a wavelength"
    uncertainty_db = 2.0

    def leak(self, seam: Seam, site: Site) -> Line:
        fasteners = seam.fasteners
        bridges = tuple(Bridge(position, fasteners.width) for position in fasteners.positions) if fasteners else ()
        return Line(seam.gap, partial(_response, seam, site.wall), bridges)

    def limits(self, seam: Seam, site: Site) -> list[Invalid]:
        name, length = ("gap", seam.gap) if seam.gap > seam.overlap else ("overlap", seam.overlap)
        found = [Invalid(f"the {name} is over a tenth of a wavelength", C0 / (10 * length))]
        if seam.gap > min(site.enclosure_size) / 5:
            found.append(Invalid("the gap is over a fifth of the enclosure's least side: draw it as a hole"))
        return found


def _response(seam: Seam, wall: SheetModel, frequencies: Array) -> LineResponse:
    sheet = wall.response(frequencies)
    shunt, outer, inner = np.broadcast_arrays(sheet.magnetic, sheet.outer_skin, sheet.inner_skin, frequencies)[:3]
    skin = np.where(np.abs(outer) > np.abs(inner), outer, inner)  # either side may face the gap
    flange = shunt + skin  # Zs/(jωμ0)
    mouth = 2 * shunt + skin  # the two sides are at opposite potentials, so a thin wall's transfer counts twice

    # Λ with a widened gap holds only while the skin is thin beside a span. What it lacks beyond that is made up
    # at the span's own wavenumber.
    wavenumber = _wavenumber(seam)
    skin_width = SKIN_WIDTH * mouth
    widened = mouth_reluctance(wavenumber, seam.gap + skin_width)
    lacking = lossy_mouth_reluctance(wavenumber, seam.gap, mouth) - widened
    lacking = np.maximum(lacking.real, 0) + 1j * lacking.imag  # a negative one would resonate at short wavelengths
    return LineResponse(
        reluctance=seam.overlap / (seam.gap + 2 * flange) + lacking,
        capacitance=seam.overlap / seam.gap,
        admittance=0.0 if seam.gasket_impedance is None else 1 / max(seam.gasket_impedance, 1e-30),
        bridge_impedance=seam.fasteners.resistance if seam.fasteners else 0.0,
        skin_width=skin_width,
        magnetic_across=across(seam.gap, seam.overlap, skin),
        electric=across(seam.gap, seam.overlap, np.zeros(())),
    )


def _wavenumber(seam: Seam) -> float:
    """3π/2L, at which a parabolic profile gives a crack of length L in a resistive sheet its exact moment πL²/4.

    L is the mean of the spans between fasteners, weighted by that moment.
    """
    positions = np.array(seam.fasteners.positions if seam.fasteners else ())
    if seam.closed and len(positions):
        spans = np.diff(positions, append=positions[0] + seam.length)
    else:
        spans = np.diff(positions, prepend=0, append=seam.length)
    return 1.5 * np.pi * float(np.sum(spans**2) / np.sum(spans**3))
