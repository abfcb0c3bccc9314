"""The part of a text report that says what its results rest on."""

from collections.abc import Iterable

from emcrules.design.model import Design, Exposure
from emcrules.plugin.registry import ModelInfo
from emcrules.report import phrases
from emcrules.report.page import Page

_MOST_PLACES = 12


def write_basis(page: Page, design: Design, exposures: Iterable[Exposure], models: Iterable[ModelInfo]) -> None:
    regions = [phrases.region(place, design.units) for place in design.places[:_MOST_PLACES]]
    if len(design.places) > _MOST_PLACES:
        regions.append(f"and {len(design.places) - _MOST_PLACES} more")
    page.entry("Protected", *regions)
    page.entry("Exposures", *(phrases.source(exposure, design.units) for exposure in exposures))
    page.entry("Assumed", *_assumptions(design))
    page.entry("Models", *_models(models))


def _assumptions(design: Design) -> list[str]:
    """One line for all the features that share a default."""
    subjects: dict[tuple[str, str, str], list[str]] = {}
    for default in design.assumptions:
        subjects.setdefault((default.key, default.value, default.reason), []).append(default.subject)
    return [
        f"{phrases.names(ids)}: {key} = {value}" + (f" ({reason})" if reason else "")
        for (key, value, reason), ids in subjects.items()
    ]


def _models(models: Iterable[ModelInfo]) -> list[str]:
    kinds: dict[str, list[str]] = {}
    for model in models:
        kinds.setdefault(f"{model.plugin.distribution} {model.plugin.version}", []).append(model.kind)
    return [f"{', '.join(names)} ({origin})" for origin, names in kinds.items()]
