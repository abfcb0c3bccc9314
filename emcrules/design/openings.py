"""The `holes` and `panels` of a design."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcrules.design.explain import Location
from emcrules.design.footprints import Footprint, members_meet
from emcrules.design.kinds import DEFAULT_HOLE
from emcrules.design.model import Hole, Panel
from emcrules.design.outlines import read_outline, slack
from emcrules.design.reading import Fault, Reading
from emcrules.design.schema import OpeningKeys, PanelKeys
from emcrules.design.shell import TOUCH, Shell, neighbour, overrun

MAX_OPENINGS = 250_000  # in a design; an array counts as its members


class Openings:
    """With no shell, only what does not depend on the enclosure is checked."""

    def __init__(self, reading: Reading, shell: Shell | None) -> None:
        self.reading = reading
        self.shell = shell
        self.holes: list[Hole] = []
        self.panels: list[Panel] = []
        self.footprints: list[Footprint] = []
        self._count = 0
        for location, data in reading.items("holes"):
            with reading.part(*location):
                keys, model = reading.keys_and_model(OpeningKeys, reading.kinds.holes, DEFAULT_HOLE, data, location)
                self.holes.append(Hole(**self._cut_out(keys, location), model=model))
                reading.assume_defaults(keys.id, model)
        for location, data in reading.items("panels"):
            with reading.part(*location):
                panel = reading.keys(PanelKeys, data, location, but=["cover"])
                cover = reading.sheet(data, location, "cover") if panel or "cover" in data else None
                if panel:
                    self._add_panel(panel, cover, location)

    def _add_panel(self, keys: PanelKeys, cover: Any, location: Location) -> None:
        cut_out = self._cut_out(keys, location)
        if cover is None:
            return
        self.reading.assume_defaults(keys.id, cover, "cover")
        if keys.contact is None:
            self.reading.assume(keys.id, "contact", "{transfer_impedance: 0}", "the cover is bonded all round")
        contact = keys.contact.transfer_impedance if keys.contact else 0.0
        self.panels.append(Panel(**cut_out, cover=cover, contact=contact))

    def _cut_out(self, keys: OpeningKeys, location: Location) -> dict[str, Any]:
        """The fields that a hole and a panel have in common."""
        reading = self.reading
        outline = read_outline(reading, keys)
        members = math.prod(keys.array.count) if keys.array else 1
        if self._count + members > MAX_OPENINGS:
            advice = "describe a large field of holes as a panel with a `perforated` cover"
            raise Fault(f"a design may have at most {MAX_OPENINGS:,} openings; {advice}", "array", "count")
        self._count += members
        footprint = Footprint(keys.id, location, keys.face, outline.polygon, _centres(keys), slack(outline))
        if keys.array and members_meet(footprint, keys.array.count[0]):
            pitch, size = reading.length(keys.array.pitch), reading.length(outline.size)
            raise Fault(f"at {pitch}, centre to centre, members of size {size} overlap or touch", "array", "pitch")
        if self.shell:
            self._check_on_face(footprint, self.shell)
        self.footprints.append(footprint)

        reading.assume_defaults(keys.id, keys)
        depth = keys.depth
        if depth is None:
            depth, reason = self.shell.way_through([keys.face]) if self.shell else (0.0, "")
            reading.assume(keys.id, "depth", reading.length(depth), reason)
        centres = tuple(map(tuple, footprint.centres.tolist()))
        line = reading.document.line(*location)
        return {"id": keys.id, "face": keys.face, "centres": centres, "outline": outline, "depth": depth, "line": line}

    def _check_on_face(self, footprint: Footprint, shell: Shell) -> None:
        face, length = footprint.face, self.reading.length
        bounds = footprint.bounds + (footprint.slack + TOUCH) * np.array([1, 1, -1, -1])
        for limits, allowed in ((shell.outer[face], -TOUCH - footprint.slack), (shell.inner[face], TOUCH)):
            excess, axis, sign = overrun(bounds, limits)
            if excess <= allowed:
                continue
            reach = f"it reaches {'uv'[axis]} = {length(round(bounds[axis + 1 + sign], 9))}"
            limit = length(limits[axis + 1 + sign])
            if allowed > 0:
                raise Fault(
                    f"cuts into the {neighbour(face, axis, sign)} wall: {reach}, and that wall starts at {limit}"
                )
            fault = "runs off" if excess > TOUCH else "touches the edge of"
            raise Fault(f"{fault} the {face} face: {reach} from the face's centre, and the edge is at {limit}")


def _centres(keys: OpeningKeys) -> NDArray[np.float64]:
    """Row by row from the least v, with the whole pattern centred on `at`."""
    if keys.array is None:
        return np.array([keys.at])
    columns, rows = keys.array.count
    u, v = np.meshgrid(np.arange(columns) - (columns - 1) / 2, np.arange(rows) - (rows - 1) / 2)
    if keys.array.staggered and rows > 1:
        u += np.where(np.arange(rows) % 2, 0.25, -0.25)[:, None]
    return np.column_stack([u.ravel(), v.ravel()]) * keys.array.pitch + keys.at
