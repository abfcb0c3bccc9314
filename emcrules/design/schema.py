"""The keys of each part of a design file, and their defaults. A field's description is the reason for its default."""

from collections.abc import Collection, Mapping, Set
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from emcrules.design.faces import FACES
from emcrules.design.model import EXPOSURE_FIELDS
from emcrules.design.parameters import Parameters
from emcrules.design.quantities import (
    Angle,
    Coordinate,
    Length,
    NonNegativeLength,
    Number,
    Resistance,
    TransferImpedance,
)
from emcrules.design.words import one_line, quote, spelling, unknown

MAX_POINTS = 10_000  # of a polygon or a path

SHAPE_KEYS = {"circle": "diameter", "rectangle": "size", "ellipse": "size", "slot": "size", "polygon": "points"}


def choose(what: str, value: object, names: Collection[str]) -> str:
    """The one of `names` that `value` spells, in any letter case."""
    name = spelling(value)
    if not isinstance(name, str) or name not in names:
        raise ValueError(unknown(what, value, names))
    return name


def _one_of(what: str, names: Collection[str]) -> BeforeValidator:
    return BeforeValidator(lambda value: choose(what, value, names))


def _list_of(*names: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        if isinstance(value, str | Mapping | Set) or not isinstance(value, Collection) or len(value) != len(names):
            raise ValueError(f"expected the {len(names)} values [{', '.join(names)}], not {quote(value)}")
        return list(value)

    return BeforeValidator(check)


def _no_waveform(value: object) -> None:
    raise ValueError("pulses are not supported in this release; remove the waveform")


Label = Annotated[str, AfterValidator(one_line)]
FaceName = Annotated[str, _one_of("face", FACES)]
OnFace = Annotated[tuple[Coordinate, Coordinate], _list_of("u", "v")]
InSpace = Annotated[tuple[Coordinate, Coordinate, Coordinate], _list_of("x", "y", "z")]
Direction = Annotated[tuple[Number, Number, Number], _list_of("x", "y", "z")]
Points = Annotated[tuple[OnFace, ...], Field(max_length=MAX_POINTS)]
Count = Annotated[int, Field(ge=1)]


class Heading(Parameters):
    name: Annotated[str, AfterValidator(lambda name: name.strip() and one_line(name))] | None = None
    rules: tuple[Label, ...] | None = None


class EnclosureKeys(Parameters):
    """Without `wall` and `faces`, which are sheets."""

    shape: Annotated[str, _one_of("shape", ["box"])] | None = None
    size: Annotated[tuple[Length, Length, Length], _list_of("x", "y", "z")]
    q: Annotated[Number, Field(ge=1)] = Field(100.0, description="the cavity's Q from its contents")


class ArrayKeys(Parameters):
    count: Annotated[tuple[Count, Count], _list_of("along u", "along v")]
    pitch: Annotated[tuple[NonNegativeLength, NonNegativeLength], _list_of("along u", "along v")]
    staggered: bool | None = None


class Feature(Parameters):
    id: Label


class OpeningKeys(Feature):
    face: FaceName
    at: OnFace = Field((0.0, 0.0), description="the centre of the face")
    shape: Annotated[str, _one_of("shape", SHAPE_KEYS)]
    diameter: Length | None = None
    size: Annotated[tuple[Length, Length], _list_of("u", "v")] | None = None
    points: Points | None = None
    rotation: Angle | None = None
    depth: NonNegativeLength | None = None
    array: ArrayKeys | None = None


class ContactKeys(Parameters):
    transfer_impedance: TransferImpedance


class PanelKeys(OpeningKeys):
    """Without `cover`, which is a sheet."""

    contact: ContactKeys | None = None


class FastenerKeys(Parameters):
    pitch: Length | None = None
    positions: Annotated[tuple[Coordinate, ...], Field(min_length=1)] | None = None
    width: Length = Field(3e-3, description="the shank of an M3 screw")
    resistance: Resistance = Field(2.5e-3, description="the usual limit for a bonded joint")


class SeamKeys(Feature):
    around: Annotated[str, _one_of("axis", ["x", "y", "z"])] | None = None
    at: Coordinate | None = None
    face: FaceName | None = None
    path: Points | None = None
    closed: bool | None = None
    gap: NonNegativeLength = Field(0.2e-3, description="the mean opening of a sheet-metal joint")
    overlap: NonNegativeLength | None = None
    fasteners: FastenerKeys | None = None
    gasket: ContactKeys | None = None


class PlaceKeys(Feature):
    at: InSpace | None = None
    start: InSpace | None = Field(None, alias="from")
    to: InSpace | None = None


class ExposureKeys(Feature):
    kind: Annotated[str, _one_of("kind", EXPOSURE_FIELDS)]
    direction: Direction | None = None
    polarisation: Direction | None = None
    at: InSpace | None = None
    diameter: Length | None = None
    waveform: Annotated[None, BeforeValidator(_no_waveform)] = None
