"""What a rule may ask about a design, and what it answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from emcrules.design.model import Design, FieldName, Vector
from emcrules.plugin.leaks import Array


@dataclass(frozen=True)
class Cause:
    """A feature, and the shielding that it alone would give."""

    id: str
    se_db: float


@dataclass(frozen=True)
class Notice:
    """Why results for a feature cannot be vouched for above a frequency; 0 means at any."""

    subject: str
    reason: str
    above: float = 0.0


@dataclass(frozen=True)
class WorstCase:
    """Where the shielding stands lowest against a limit."""

    se_db: float
    required_db: float
    frequency: float
    place: str
    point: Vector
    direction: Vector | None  # of a plane wave's travel, or of a uniform field or a dipole; None if not linear
    causes: tuple[Cause, ...]  # the worst first
    uncertainty_db: float


@dataclass(frozen=True)
class Outcome:
    """A rule's answer. It fails below a margin of 0, and is otherwise unverified if there are doubts."""

    margin_db: float
    worst: WorstCase | None = None
    exposure: str | None = None
    field: FieldName | None = None
    doubts: tuple[Notice, ...] = ()


class Study(Protocol):
    """A design with its solver. Exposures, places and features go by their ids; frequencies are in Hz."""

    @property
    def design(self) -> Design: ...

    def shielding(
        self, exposure: str, field: FieldName, place: str, frequencies: Sequence[float], feature: str | None = None
    ) -> Array:
        """The least SE in dB over the place at each frequency; with `feature`, as if nothing else leaked."""

    def worst(self, exposure: str, field: FieldName, required: Sequence[tuple[float, float]]) -> WorstCase:
        """The least of SE − required over all places and from the first frequency to the last.

        `required` has (Hz, dB) corners in ascending order, joined by straight lines in log f.
        """

    def notices(self, exposure: str, up_to: float) -> tuple[Notice, ...]:
        """What cannot be vouched for under this exposure at frequencies up to `up_to`."""
