"""A long, narrow, straight hole as a slot line."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from emcrules.plugin import Array, Hole, Line, LineResponse, Outline, SheetModel
from emcrules_aperture.rim import Rim

_LEAST_ASPECT = 8
_LEAST_FILL = 0.95  # of the enclosing rectangle; a round-ended slot of the least aspect has 0.97


@dataclass(frozen=True)
class Slot:
    ends: Array  # (2, 2)
    length: float
    width: float

    def line(self, hole: Hole, wall: SheetModel) -> Line:
        return Line(self.width, partial(self._response, hole, Rim(hole, wall)), path=self.ends)

    def _response(self, hole: Hole, rim: Rim, frequencies: Array) -> LineResponse:
        skin = rim.soak(frequencies).skin
        width, size = self.width, abs(skin)
        # Flux in the skin that meets the slot squarely must jump it, until going round its ends is easier.
        jump = width + 8 / np.pi * size / np.sqrt(1 + np.pi * size / self.length)
        decay_length = np.sqrt((width / np.pi) ** 2 + size * width / 2)
        return LineResponse(
            reluctance=hole.depth / (width + 2 * skin),
            capacitance=hole.depth / width,
            skin=skin,
            magnetic_across=np.pi / 16 * jump**2 * np.exp(-hole.depth / decay_length),
            electric=np.pi / 16 * width**2 * np.exp(-np.pi * hole.depth / width),
        )


def as_slot(outline: Outline) -> Slot | None:
    """The rectangle of the same width and area, if the outline is a narrow rectangle or close to one."""
    box = shapely.minimum_rotated_rectangle(outline.polygon)
    corners = np.array(box.exterior.coords[:3])
    across, along = sorted(np.diff(corners, axis=0), key=lambda side: side @ side)
    length, width = float(np.hypot(*along)), float(np.hypot(*across))
    fill = outline.polygon.area / box.area
    if length < _LEAST_ASPECT * width * (1 - 1e-6) or fill < _LEAST_FILL:
        return None
    if outline.shape == "polygon":
        fill = 1.0  # what is missing may lie anywhere, so keep the whole length
    return Slot((corners[0] + corners[2]) / 2 + np.outer([-0.5, 0.5], along * fill), length * fill, width)
