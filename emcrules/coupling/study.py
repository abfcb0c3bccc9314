"""A box's shielding, as the rules ask for it."""

from collections.abc import Callable, Sequence

import numpy as np

from emcrules.constants import BAND, C0, SE_CAP_DB
from emcrules.coupling import sweep, volume
from emcrules.coupling.poles import resonant_frequencies
from emcrules.coupling.reactions import wavenumber
from emcrules.coupling.solver import Solver, View
from emcrules.coupling.surroundings import Surroundings, surround
from emcrules.coupling.validity import find_notices, highest_frequency
from emcrules.design.model import BUILT_IN_EXPOSURES, WALL_ID, Design, Exposure, FieldName, Place
from emcrules.errors import InputError, Problem
from emcrules.fields.cells import Array
from emcrules.plugin import Cause, Model, Notice, WorstCase

_SOLVER_UNCERTAINTY_DB = 1.5
_CLIMBED_WITHIN_DB, _MOST_CLIMBED = 2.0, 4
_LOWEST_FREQUENCY = 1e-3  # Hz; below it the field is static


def _decibels(gain: float) -> float:
    if not np.isfinite(gain):
        raise FloatingPointError("the solver gave a field that is not finite")
    return float(min(SE_CAP_DB, -20 * np.log10(max(gain, 1e-300))))


class BoxStudy:
    """Implements `emcrules.plugin.Study`. Whatever it solves is kept for the next question."""

    def __init__(self, design: Design) -> None:
        self._design = design
        self._highest = highest_frequency(design.enclosure)
        self._solvers: dict[tuple[object, ...], Solver] = {}
        self._views: dict[tuple[object, ...], tuple[volume.Samples, Callable[[Exposure], View]]] = {}
        self._resonances: dict[Solver, Array] = {}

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
            peaks = self._peaks(self._solver(source, top), source, field, where, wanted[chosen].tolist(), feature)
            result[chosen] = [_decibels(peak.gain) for peak in peaks]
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
        solver = self._solver(source, self._top(reached[-1]))
        candidates = [
            (margin, frequency, place)
            for place in places
            for frequency, margin in self._dips(solver, source, field, place, reached, limit).items()
        ]
        candidates.sort(key=lambda candidate: candidate[0])
        climbed = []
        for place in places:
            rivals = [
                f for margin, f, at in candidates if at is place and margin < candidates[0][0] + _CLIMBED_WITHIN_DB
            ]
            peaks = self._peaks(solver, source, field, place, rivals[:_MOST_CLIMBED], None) if rivals else []
            climbed += [(_decibels(p.gain) - limit(f), f, place, p) for f, p in zip(rivals, peaks, strict=False)]
        _, frequency, place, peak = min(climbed, key=lambda each: each[0])
        causes, direction = self._causes(solver, source, field, peak.point, frequency)
        models = self._models()
        leading = [m for cause in causes if cause.se_db < causes[0].se_db + 6 for m in models[cause.id]]
        return WorstCase(
            _decibels(peak.gain),
            limit(frequency),
            frequency,
            place.id,
            tuple(peak.point.tolist()),
            None if direction is None else tuple(direction.tolist()),
            causes,
            max([_SOLVER_UNCERTAINTY_DB, *(model.uncertainty_db for model in leading)]),
        )

    def notices(self, exposure: str, up_to: float) -> tuple[Notice, ...]:
        around = self._surroundings(self._exposure(exposure, None), self._top(up_to))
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

    def _surroundings(self, exposure: Exposure, top: float) -> Surroundings:
        return surround(self._design, exposure, wavenumber(top))

    def _solver(self, exposure: Exposure, top: float) -> Solver:
        around = self._surroundings(exposure, top)
        key = (around.inner, around.outer, top)
        if key not in self._solvers:
            listed = [
                each
                for each in self._design.exposures
                if not each.inside and self._surroundings(each, top).outer == around.outer
            ]
            self._solvers[key] = Solver(self._design, around, (listed, BUILT_IN_EXPOSURES))
        return self._solvers[key]

    def _sampled(
        self, solver: Solver, exposure: Exposure, field: FieldName, place: Place
    ) -> tuple[volume.Samples, View]:
        key = (solver, field, place, exposure if exposure.inside else None)
        if key not in self._views:
            samples = volume.sample(place, solver)
            if exposure.inside:
                view = solver.view(exposure, field, samples.points)
                self._views[key] = samples, lambda _: view
            else:
                probes = solver.probes(samples.points, field)
                self._views[key] = samples, lambda each: solver.view_inside(each, probes)
        samples, viewer = self._views[key]
        return samples, viewer(exposure)

    @staticmethod
    def _measure(
        solver: Solver, exposure: Exposure, view: View, points: Array, only: str | None
    ) -> Callable[[float], Array]:
        illumination = solver.illumination(exposure)
        return lambda frequency: illumination.gains(view(frequency, only), points, wavenumber(frequency))

    def _peaks(
        self,
        solver: Solver,
        exposure: Exposure,
        field: FieldName,
        place: Place,
        frequencies: Sequence[float],
        only: str | None,
    ) -> list[volume.Peak]:
        if not any(only in (None, part.feature) for part in solver.parts):
            return [volume.Peak(0.0, np.array(place.low))] * len(frequencies)
        samples, view = self._sampled(solver, exposure, field, place)
        measure = self._measure(solver, exposure, view, samples.points, only)

        def gauge(points: Array) -> Callable[[float], Array]:
            return self._measure(solver, exposure, solver.view(exposure, field, points), points, only)

        return volume.climb(place, samples, [measure(frequency) for frequency in frequencies], frequencies, gauge)

    def _dips(
        self,
        solver: Solver,
        exposure: Exposure,
        field: FieldName,
        place: Place,
        corners: Array,
        limit: Callable[[float], float],
    ) -> dict[float, float]:
        if not solver.parts:
            return {float(corner): SE_CAP_DB - limit(corner) for corner in corners}
        if solver not in self._resonances:
            top = solver.around.top * C0 / (2 * np.pi)
            self._resonances[solver] = resonant_frequencies(solver.system, BAND[0], top)
        resonances = self._resonances[solver]
        resonances = resonances[(resonances > corners[0]) & (resonances < corners[-1])]
        samples, view = self._sampled(solver, exposure, field, place)
        measure = self._measure(solver, exposure, view, samples.points, None)
        frequencies = sweep.grid(corners, resonances, float(C0 / (np.pi * np.linalg.norm(solver.around.size))))
        return sweep.dips(frequencies, resonances, lambda f: _decibels(measure(f).max()) - limit(f))

    def _causes(
        self, solver: Solver, exposure: Exposure, field: FieldName, point: Array, frequency: float
    ) -> tuple[tuple[Cause, ...], Array | None]:
        """Each feature alone, at one point and frequency and from the direction that is worst there."""
        if not solver.parts:
            return (Cause(WALL_ID, SE_CAP_DB),), None
        view = solver.view(exposure, field, point[None])
        weights, direction = solver.illumination(exposure).worst(
            view(frequency, None).at(slice(None))[0], point, wavenumber(frequency)
        )
        causes = [
            Cause(name, _decibels(float(np.linalg.norm(view(frequency, name).at(slice(None))[0] @ weights))))
            for name in self._models()
        ]
        return tuple(sorted(causes, key=lambda cause: (cause.se_db, cause.id))), direction
