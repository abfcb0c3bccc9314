"""The places that a design protects."""

import numpy as np

from emcrules.design.model import Place, Vector
from emcrules.design.reading import Fault, Reading
from emcrules.design.schema import PlaceKeys
from emcrules.design.shell import TOUCH, Shell

_MARGIN = 0.02  # m, from each wall to the default place
_ROOM_MARGIN = 0.3
_ROOM_SIZE = 1.5  # a room has no dimension under this


def read_places(reading: Reading, shell: Shell | None) -> list[Place]:
    if shell and reading.document.data.get("protect") in (None, [], ()):
        return [_default_place(reading, shell)]
    places = []
    for location, data in reading.items("protect"):
        with reading.part(*location):
            if keys := reading.keys(PlaceKeys, data, location):
                low, high = _corners(keys)
                if shell:
                    inside = is_inside(reading, shell, low, high)
                    places.append(Place(keys.id, low, high, inside, reading.document.line(*location)))
    return places


def is_inside(reading: Reading, shell: Shell, low: Vector, high: Vector) -> bool:
    """Which side of the wall a point or a block is on. Raises a `Fault` if it is on neither."""
    if shell.holds(low, high):
        return True
    if shell.distance(low, high) > TOUCH:
        return False
    axis = int(np.argmax(np.maximum(shell.cavity[0] - low, high - shell.cavity[1])))
    start, end = (reading.length(value) for value in shell.cavity[:, axis])
    inside = f"the inside runs from {'xyz'[axis]} = {start} to {end}"
    if low == high:
        raise Fault(f"the point {reading.length(low)} is in or on the wall; {inside}", "at")
    span = f"{reading.length(low[axis])} to {reading.length(high[axis])}"
    raise Fault(f"the volume touches or crosses the wall: {inside}, and the volume from {span}")


def _corners(keys: PlaceKeys) -> tuple[Vector, Vector]:
    if keys.at and not keys.start and not keys.to:
        return keys.at, keys.at
    if keys.start and keys.to and not keys.at:
        low, high = np.sort([keys.start, keys.to], axis=0).tolist()
        return tuple(low), tuple(high)
    raise Fault("give either `at` for a point, or both `from` and `to` for a volume")


def _default_place(reading: Reading, shell: Shell) -> Place:
    low, high = shell.cavity
    margin = min(_ROOM_MARGIN if min(shell.size) >= _ROOM_SIZE else _MARGIN, float(np.min(high - low)) / 4)
    place = Place("inside", tuple((low + margin).tolist()), tuple((high - margin).tolist()), inside=True)
    value = f"from {reading.length(place.low)} to {reading.length(place.high)}"
    reading.assume("protect", place.id, value, f"the inside, less {reading.length(margin)} from each wall")
    return place
