"""The `enclosure` of a design: its size and the sheet of each face."""

from collections.abc import Mapping
from typing import Any

from emcrules.design.faces import FACES
from emcrules.design.model import Enclosure
from emcrules.design.reading import Reading
from emcrules.design.schema import EnclosureKeys, choose
from emcrules.design.shell import TOUCH, Shell
from emcrules.design.words import closest, quote, spelling
from emcrules.errors import InputError

_HERE = ("enclosure",)
_SMALLEST, _LARGEST = 1e-3, 100.0  # m; beyond these a size is a slip of units


def read_enclosure(reading: Reading) -> tuple[Enclosure | None, Shell | None]:
    """If only the sheets are wrong there is still a shell, with no thickness, to check the features against."""
    data = reading.document.data.get("enclosure")
    if not isinstance(data, Mapping):
        if "enclosure" in reading.document.data:
            reading.report(f"expected keys with values, not {quote(data)}", *_HERE)
        elif not _misspelt("enclosure", reading.document.data):
            reading.report("the key `enclosure` is missing")
        return None, None
    if (shape := spelling(data.get("shape"))) in ("cylinder", "sphere"):
        # Its faces and keys would each be reported too, to no purpose.
        reading.report(f"a {shape} is not supported in this release; the enclosure must be a box", *_HERE, "shape")
        raise InputError(reading.problems)

    before = len(reading.problems)
    keys = reading.keys(EnclosureKeys, data, _HERE, but=("wall", "faces"))
    if keys:
        reading.assume_defaults("enclosure", keys)
    sheets = _sheets(reading, data)
    if keys is None:
        return None, None
    if not _SMALLEST <= max(keys.size) <= _LARGEST:
        across = f"{max(keys.size):.3g} m" if max(keys.size) > 1 else f"{max(keys.size) * 1e3:.3g} mm"
        reading.report(f"the box is {across} across, but must be from 1 mm to 100 m: check `units`", *_HERE, "size")
        return None, None
    bare = Shell(keys.size, dict.fromkeys(FACES, 0.0), dict.fromkeys(FACES, 0.0))
    if len(reading.problems) > before:
        return None, bare
    shell = Shell(
        keys.size,
        {face: sheet.depth for face, sheet in sheets.items()},
        {face: sheet.bore for face, sheet in sheets.items()},
    )
    for axis, outside, inside in zip("xyz", keys.size, shell.cavity[1] - shell.cavity[0], strict=True):
        if inside <= TOUCH:
            walls, size = reading.length(outside - inside), reading.length(outside)
            reading.report(f"the walls leave no inside: along {axis} they take {walls} of {size}", *_HERE, "size")
            return None, None
    return Enclosure(keys.size, sheets, keys.q, reading.document.line(*_HERE)), shell


def _misspelt(key: str, data: Mapping[str, Any]) -> bool:
    return key not in data and any(closest(given, [key]) for given in data)


def _sheets(reading: Reading, data: Mapping[str, Any]) -> dict[str, Any]:
    wall = None if _misspelt("wall", data) else reading.sheet(data, _HERE, "wall")
    if wall is not None:
        reading.assume_defaults("enclosure", wall, "wall")
    faces, others = data.get("faces"), {}
    if faces is not None and not isinstance(faces, Mapping):
        reading.report(f"expected the names of faces, each with a sheet, not {quote(faces)}", *_HERE, "faces")
        faces = None
    for name in faces or ():
        try:
            face = choose("face", name, FACES)
        except ValueError as error:
            reading.report(str(error), *_HERE, "faces", name, named=2)
            continue
        if face in others:
            reading.report(f"the face {face!r} is given twice", *_HERE, "faces", name, named=2)
        others[face] = reading.sheet(data["faces"], (*_HERE, "faces"), name)
        if others[face] is not None:
            reading.assume_defaults("enclosure", others[face], "faces", face)
    return dict.fromkeys(FACES, wall) | others
