"""How far the flux reaches into the metal round a hole."""

import numpy as np

from emcrules.plugin import Array, Hole, SheetModel


def skin_width(wall: SheetModel, hole: Hole, frequencies: Array) -> Array:
    """Zs/(jωμ0) of the wall's worse side, m: the flux in the metal is that of a layer of air this thick.

    Part of Zs is the wall's own transfer impedance, which a hole raises by making the current go round it. That part
    grows without bound in a film. It is held to a quarter of the extent of the hole or its array, as a patch of wall
    that large then leaks as if it were open.
    """
    sheet = wall.response(frequencies)
    shunt, outer, inner, _ = np.broadcast_arrays(sheet.magnetic, sheet.outer_skin, sheet.inner_skin, frequencies)
    centres = np.array(hole.centres)
    rim = np.array(hole.outline.polygon.exterior.coords) - hole.outline.polygon.centroid.coords[0]
    most = (np.hypot(*rim.T).max() + np.hypot(*(centres - centres.mean(axis=0)).T).max()) / 2
    return np.where(abs(outer) > abs(inner), outer, inner) + shunt / np.hypot(1, abs(shunt) / most) + 0j
