"""The hole's model: chooses between a small hole, a slot line and a window, and says where none holds."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from emcrules.plugin import BAND, C0, Aperture, Hole, HoleModel, Invalid, Line, Site, Window
from emcrules_aperture.rim import rim_of
from emcrules_aperture.slot import Slot, as_slot
from emcrules_aperture.small import SmallHole

_MOST_LINES = 12  # members of an array, beyond which a line or a window is used only if it must be
_MOST_WINDOWS = 4
_TIE = 1 + 1e-9  # round sizes fall right on the thresholds, and rounding must not decide
_FACE_AXES = {"front": (0, 2), "back": (0, 2), "left": (1, 2), "right": (1, 2), "top": (0, 1), "bottom": (0, 1)}


class OpenHole(HoleModel):
    """An open cut-out of any outline and depth, alone or in an array."""

    kind = "aperture"
    source = "Bethe 1944; the outline's static integral equations, matched to the modes of its tube"
    validity = "arrays: holes under a fifth of a wavelength; lone holes under a wavelength; slots of any length"
    uncertainty_db = 1.0

    def leak(self, hole: Hole, site: Site) -> Aperture | Line | Window:
        form = _Setting(hole, site).choose()
        if isinstance(form, Slot):
            return form.line(hole, site.wall)
        return form.aperture() if isinstance(form, SmallHole) else form

    def limits(self, hole: Hole, site: Site) -> list[Invalid]:
        setting = _Setting(hole, site)
        form = setting.choose()
        if isinstance(form, Slot):
            found = [Invalid("the slot's width or depth is over a tenth of a wavelength", setting.line_limit(form))]
            if site.source_distance < form.width:
                found.append(Invalid("a source is nearer to the slot than the slot is wide"))
            return found
        if isinstance(form, Window):
            return [Invalid("the hole is over a wavelength across", C0 / setting.span)]
        found = [Invalid("the hole is too near its first resonance to count as small", setting.small_limit())]
        if setting.source_is_too_near():
            found.append(Invalid("a source is too near for holes of this size: list those beside it one by one"))
        return found


@dataclass(frozen=True)
class _Setting:
    hole: Hole
    site: Site

    @property
    def span(self) -> float:
        return 2 * shapely.minimum_bounding_radius(self.hole.outline.polygon)

    def choose(self) -> SmallHole | Slot | Window:
        hole, top = self.hole, self.site.top_frequency
        slot = as_slot(hole.outline)
        must = top > self.small_limit() * _TIE or self.source_is_too_near()
        large = (
            top > self.small_limit() / 2 * _TIE
            or self.site.source_distance * _TIE < 2 * self.span
            or self._share_of_enclosure() > (1 / 4 if slot else 1 / 3) * _TIE
        )
        skin = abs(rim_of(self.site.wall, hole, np.array([BAND[0]])).skin[0])
        if slot:
            # A line has no decay along the depth, and its skin must be thin beside its length.
            suits = max(hole.depth, skin) < slot.length / 8 * _TIE and len(hole.centres) <= _MOST_LINES
            if must or (large and suits):
                return slot
        elif len(hole.centres) <= _MOST_WINDOWS:
            # A window has a perfect rim, and too few unknowns for a winding hairline.
            polygon = hole.outline.polygon
            width = 2 * polygon.area / polygon.length
            if must or (large and skin < width / 50 and width > self.span / 20 * _TIE):
                return Window(polygon)
        return SmallHole(hole, self.site.wall)

    def small_limit(self) -> float:
        """The frequency at which the span is a fifth of a wavelength, or as near to a winding hole's resonance."""
        polygon = self.hole.outline.polygon
        limit = C0 / (5 * self.span)
        if polygon.area < 0.95 * polygon.convex_hull.area:
            return min(limit, 0.4 * SmallHole(self.hole, self.site.wall).cutoff_frequency)
        return limit

    def line_limit(self, slot: Slot) -> float:
        return C0 / (10 * max(slot.width, self.hole.depth))

    def source_is_too_near(self) -> bool:
        """Whether the field varies over the hole by more than a small hole's modes can follow."""
        return self.site.source_distance * _TIE < self.span * (1.0 if len(self.hole.centres) > 1 else 0.75)

    def _share_of_enclosure(self) -> float:
        """Of the face along u or v. The opposite wall matters only once it is nearer than the span."""
        size = self.site.enclosure_size
        axes = _FACE_AXES.get(self.hole.face)
        if axes is None:
            return self.span / min(size)
        u0, v0, u1, v1 = self.hole.outline.polygon.bounds
        behind = math.prod(size) / (size[axes[0]] * size[axes[1]])
        return max((u1 - u0) / size[axes[0]], (v1 - v0) / size[axes[1]], self.span / (3 * behind))
