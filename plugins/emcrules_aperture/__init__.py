"""Open holes of any outline and depth."""

from emcrules.plugin import Model, hookimpl
from emcrules_aperture.model import OpenHole


@hookimpl
def emcrules_models() -> list[type[Model]]:
    return [OpenHole]
