"""What the models and the solver cannot vouch for."""

from collections.abc import Iterator

import numpy as np
import shapely

from emcrules.constants import C0
from emcrules.coupling.layout import site_of
from emcrules.coupling.models import blamed_on
from emcrules.coupling.surroundings import Surroundings
from emcrules.design.faces import FACES
from emcrules.design.model import WALL_ID, Design, Enclosure, Hole, Seam
from emcrules.fields.stages import LARGEST_SIZE
from emcrules.plugin import Notice, SheetModel


def highest_frequency(enclosure: Enclosure) -> float:
    return float(LARGEST_SIZE * C0 / (np.pi * np.linalg.norm(enclosure.size)))


def _clearance(face: str, area: shapely.Geometry, around: Surroundings) -> float:
    """From an area of a face to the nearest source or protected place."""
    frame, nearest = FACES[face].frame, np.inf
    for boxes, (low, high) in ((around.inner, around.cavity), (around.outer, (-around.size / 2, around.size / 2))):
        height = max(frame[2] @ low, frame[2] @ high)
        for box in boxes:
            start, end = np.sort(np.array(box) @ frame.T, axis=0)
            aside = area.distance(shapely.MultiPoint([start[:2], end[:2]]).envelope)
            nearest = min(nearest, np.hypot(aside, max(0, start[2] - height, height - end[2])))
    return float(nearest)


def _sheet_notices(subject: str, sheet: SheetModel, span: float, clearance: float) -> Iterator[Notice]:
    with blamed_on(sheet, subject):
        limits, grain = list(sheet.limits(span)), float(sheet.grain())
        yield from (Notice(subject, limit.reason, limit.above) for limit in limits)
    if clearance < 0.999 * grain:
        yield Notice(
            subject,
            f"a source or protected place is {clearance * 1e3:.3g} mm from the {sheet.kind}, nearer than its pitch of "
            f"{grain * 1e3:.3g} mm, where single openings matter",
        )


def find_notices(design: Design, around: Surroundings) -> list[Notice]:
    notices = [
        Notice(
            "enclosure",
            f"its diagonal is over {LARGEST_SIZE / np.pi:.1f} wavelengths, too many to solve; 0 dB is given",
            highest_frequency(design.enclosure),
        )
    ]
    if any(around.gap_to(box) <= around.finest for box in around.outer):
        reason = f"a source or place outside is within {around.finest * 1e3:.3g} mm of the wall, too near to resolve"
        notices.append(Notice("enclosure", reason))
    for face, sheet in design.enclosure.sheets.items():
        half = FACES[face].extent(around.size) / 2
        clearance = _clearance(face, shapely.box(*-half, *half), around)
        notices += _sheet_notices(WALL_ID, sheet, float(2 * half.min()), clearance)
    for panel in design.panels:
        outline = panel.outline.polygon
        area = shapely.GeometryCollection([shapely.transform(outline, lambda p, at=at: p + at) for at in panel.centres])
        span = 2 * shapely.maximum_inscribed_circle(outline).length
        notices += _sheet_notices(panel.id, panel.cover, span, _clearance(panel.face, area, around))
    features: tuple[Hole | Seam, ...] = (*design.holes, *design.seams)
    for feature in features:
        site = site_of(feature, around)
        with blamed_on(feature.model, feature.id):
            limits = feature.model.limits(feature, site)  # type: ignore[arg-type]
            notices += [Notice(feature.id, limit.reason, limit.above) for limit in limits]
    return list(dict.fromkeys(notices))
