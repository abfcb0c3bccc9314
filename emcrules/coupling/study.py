"""A box's shielding, as the rules ask for it."""

from collections.abc import Sequence

import numpy as np

from emcrules.constants import BAND
from emcrules.coupling.reactions import wavenumber
from emcrules.coupling.search import Search
from emcrules.coupling.solver import Solver
from emcrules.coupling.surroundings import surround
from emcrules.coupling.validity import find_notices, highest_frequency
from emcrules.design.model import BUILT_IN_EXPOSURES, WALL_ID, Design, Exposure, FieldName
from emcrules.errors import InputError, Problem
from emcrules.fields.cells import Array
from emcrules.plugin import Model, Notice, WorstCase

_SOLVER_UNCERTAINTY_DB = 1.5
_LOWEST_FREQUENCY = 1e-3  # Hz; below it the field is static


class BoxStudy:
    """Implements `emcrules.plugin.Study`. Whatever it solves is kept for the next question."""

    def __init__(self, design: Design) -> None:
        self._design = design
        self._highest = highest_frequency(design.enclosure)
        self._solvers: dict[tuple[object, ...], Solver] = {}
        self._searches: dict[tuple[Exposure, FieldName, float], Search] = {}

    @property
    def design(self) -> Design:
        return self._design

    def shielding(
        self, exposure: str, field: FieldName, place: str, frequencies: Sequence[float], feature: str | None = None
    ) -> Array:
        source = self._exposure(exposure, field)
        where = next((each for each in self._design.places_for(source) if each.id == place), None)
        if where is None:
            raise self._error(f"there is no protected place '{place}' across the wall from '{exposure}'")
        if feature is not None and feature not in self._models():
            raise self._error(f"there is no feature '{feature}'")
        wanted = np.maximum(np.asarray(frequencies, float), _LOWEST_FREQUENCY)
        tops, result = np.array([self._top(frequency) for frequency in wanted]), np.zeros(len(wanted))
        for top in np.unique(tops[wanted <= self._highest]):
            chosen = np.flatnonzero((tops == top) & (wanted <= self._highest))
            found = self._search(source, field, top).over_place(where, wanted[chosen].tolist(), feature)
            result[chosen] = [least.se_db for least in found]
        return result

    def worst(self, exposure: str, field: FieldName, required: Sequence[tuple[float, float]]) -> WorstCase:
        source, (corners, levels) = self._exposure(exposure, field), np.array(required, float).T
        places = self._design.places_for(source)

        def limit(frequency: float) -> float:
            return float(np.interp(np.log(frequency), np.log(corners), levels))

        if corners[0] > self._highest:
            return WorstCase(0.0, levels[0], corners[0], places[0].id, places[0].low, None, (), 0.0)
        # What lies above the solver's reach is left to the notices.
        reached = np.unique(np.minimum(corners, self._highest))
        search, models = self._search(source, field, self._top(reached[-1])), self._models()
        least = search.over_band(places, reached, limit)
        causes, direction = search.causes(least, models)
        leading = [m for cause in causes if cause.se_db < causes[0].se_db + 6 for m in models[cause.id]]
        return WorstCase(
            least.se_db,
            limit(least.frequency),
            least.frequency,
            least.place.id,
            tuple(least.point.tolist()),
            None if direction is None else tuple(direction.tolist()),
            causes,
            max([_SOLVER_UNCERTAINTY_DB, *(model.uncertainty_db for model in leading)]),
        )

    def notices(self, exposure: str, up_to: float) -> tuple[Notice, ...]:
        around = surround(self._design, self._exposure(exposure, None), wavenumber(self._top(up_to)))
        return tuple(notice for notice in find_notices(self._design, around) if notice.above < up_to)

    def _error(self, cause: str) -> InputError:
        return InputError(Problem(cause, None if self._design.file is None else str(self._design.file)))

    def _exposure(self, name: str, field: FieldName | None) -> Exposure:
        exposure = self._design.exposure(name)
        if exposure is None:
            raise self._error(f"there is no exposure '{name}'")
        if field is not None and field not in exposure.fields:
            raise self._error(f"the exposure '{name}' has no {field} field")
        if not self._design.places_for(exposure):
            raise self._error(f"no protected place lies across the wall from '{name}'")
        return exposure

    def _models(self) -> dict[str, list[Model]]:
        design = self._design
        models: dict[str, list[Model]] = {WALL_ID: list(design.enclosure.sheets.values())}
        models.update({hole.id: [hole.model] for hole in design.holes})
        models.update({seam.id: [seam.model] for seam in design.seams})
        return models | {panel.id: [panel.cover] for panel in design.panels}

    def _top(self, frequency: float) -> float:
        """The top frequency of the solver for this one: the band's, or some octaves above it."""
        return float(min(self._highest, BAND[1] * 2 ** max(0, np.ceil(np.log2(frequency / BAND[1]) - 1e-9))))

    def _search(self, exposure: Exposure, field: FieldName, top: float) -> Search:
        if (exposure, field, top) not in self._searches:
            around = surround(self._design, exposure, wavenumber(top))
            key = (around.inner, around.outer, top)
            if key not in self._solvers:
                outside = (each for each in self._design.exposures if not each.inside)
                alike = [each for each in outside if surround(self._design, each, around.top).outer == around.outer]
                self._solvers[key] = Solver(self._design, around, (alike, BUILT_IN_EXPOSURES))
            self._searches[exposure, field, top] = Search(self._solvers[key], exposure, field)
        return self._searches[exposure, field, top]
