"""Stands between a study and whatever asks it, so that no doubt and no NaN is lost on the way to a verdict."""

import math
from collections.abc import Sequence

import numpy as np

from emcrules.constants import SE_CAP_DB
from emcrules.design.model import Design, Exposure, FieldName
from emcrules.errors import PluginError
from emcrules.plugin import Array, Notice, Study, WorstCase


class WatchedStudy:
    """A `Study` that refuses answers which are not numbers, and remembers what it was asked."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._asked: dict[str, list[float]] = {}  # frequencies, by exposure

    @property
    def design(self) -> Design:
        return self._study.design

    def shielding(
        self, exposure: str, field: FieldName, place: str, frequencies: Sequence[float], feature: str | None = None
    ) -> Array:
        se_db = np.minimum(self._study.shielding(exposure, field, place, frequencies, feature=feature), SE_CAP_DB)
        if se_db.shape != (len(frequencies),) or not np.isfinite(se_db).all():
            raise _no_number(exposure, field, place)
        self._asked.setdefault(exposure, []).extend(frequencies)
        return se_db

    def worst(self, exposure: str, field: FieldName, required: Sequence[tuple[float, float]]) -> WorstCase:
        case = self._study.worst(exposure, field, required)
        if not math.isfinite(case.se_db - case.required_db):
            raise _no_number(exposure, field, case.place)
        self._asked.setdefault(exposure, []).extend(frequency for frequency, _ in required)
        return case

    def notices(self, exposure: str, up_to: float) -> tuple[Notice, ...]:
        return self._study.notices(exposure, up_to)

    @property
    def exposures(self) -> tuple[Exposure, ...]:
        """Those that were asked about."""
        return tuple(exposure for exposure in map(self.design.exposure, self._asked) if exposure)

    @property
    def band(self) -> tuple[float, float] | None:
        """The lowest and the highest frequency that were asked about."""
        asked = [float(frequency) for frequencies in self._asked.values() for frequency in frequencies]
        return (min(asked), max(asked)) if asked else None

    def doubts(self) -> tuple[Notice, ...]:
        """The notices that bear on any answer given so far."""
        asked = [(exposure, max(frequencies)) for exposure, frequencies in self._asked.items() if frequencies]
        return tuple(dict.fromkeys(notice for exposure, top in asked for notice in self.notices(exposure, top)))


def _no_number(exposure: str, field: str, place: str) -> PluginError:
    return PluginError(f"the models gave no number for the {field} field at '{place}' under the exposure '{exposure}'")
