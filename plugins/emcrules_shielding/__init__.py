"""The `shielding` rule: a limit line that the shielding must stay above, everywhere that is protected."""

from emcrules.plugin import Model, hookimpl
from emcrules_shielding.rule import Shielding


@hookimpl
def emcrules_models() -> list[type[Model]]:
    return [Shielding]
