"""What a result rests on: where it looked, what it assumed and which models it used."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from emcrules.design.model import WALL_ID, Design, Exposure
from emcrules.plugin import Notice
from emcrules.plugin.registry import ModelInfo, Registry

FORMAT = 1  # of every JSON document
CAVEATS = (
    "Cables and connectors' leads are not modelled.",
    "A prediction is not a compliance test.",
)


def label(design: Design) -> str:
    """What results call a design: its file, or its name if it has none."""
    return str(design.file) if design.file else design.name


def features(design: Design) -> dict[str, tuple[str, int | None]]:
    """The type and the line of everything that can leak, by id."""
    found: dict[str, tuple[str, int | None]] = {WALL_ID: ("wall", design.enclosure.line)}
    found |= {hole.id: ("hole", hole.line) for hole in design.holes}
    found |= {seam.id: ("seam", seam.line) for seam in design.seams}
    found |= {panel.id: ("panel", panel.line) for panel in design.panels}
    return found


def models_of(design: Design, registry: Registry, *rules: object) -> tuple[ModelInfo, ...]:
    return registry.used_by(
        design.enclosure.sheets,
        [hole.model for hole in design.holes],
        [seam.model for seam in design.seams],
        [panel.cover for panel in design.panels],
        rules,
    )


def left_out(design: Design, used: Sequence[Exposure]) -> dict[str, list[str]]:
    """The ids of the design's exposures and places that no result covers."""
    reached = {place.id for exposure in used for place in design.places_for(exposure)}
    return {
        "exposures": [exposure.id for exposure in design.exposures if exposure not in used],
        "places": [place.id for place in design.places if place.id not in reached],
    }


def basis_dict(design: Design, exposures: Sequence[Exposure], models: Iterable[ModelInfo]) -> dict[str, Any]:
    return {
        "design": label(design),
        "name": design.name,
        "places": [
            {"id": place.id, "from_m": as_list(place.low), "to_m": as_list(place.high), "inside": place.inside}
            for place in design.places
        ],
        "exposures": [
            {
                "id": exposure.id,
                "kind": exposure.kind,
                "direction": as_list(exposure.direction),
                "polarisation": as_list(exposure.polarisation),
                "at_m": as_list(exposure.at),
                "diameter_m": exposure.diameter,
            }
            for exposure in exposures
        ],
        "left_out": left_out(design, exposures),
        "assumptions": [asdict(assumption) for assumption in design.assumptions],
        "models": [model_dict(model) for model in models],
    }


def model_dict(model: ModelInfo) -> dict[str, Any]:
    return {
        "role": model.role,
        "kind": model.kind,
        "plugin": model.plugin.name,
        "distribution": model.plugin.distribution,
        "version": model.plugin.version,
        "source": model.source,
        "validity": model.validity,
        "uncertainty_db": model.uncertainty_db,
    }


def notice_dict(notice: Notice) -> dict[str, Any]:
    return {"id": notice.subject, "reason": notice.reason, "above_hz": float(notice.above)}


def as_list(numbers: Iterable[float] | None) -> list[float] | None:
    return None if numbers is None else [float(number) for number in numbers]
