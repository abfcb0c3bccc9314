"""Conductive paint, given as on its data sheet: ohms per square at a rated dry thickness."""

import numpy as np
from pydantic import Field

from emcrules.plugin import MU0, Array, Length, Resistance, SheetModel, SheetResponse, hookimpl


class Paint(SheetModel):
    kind = "paint"
    source = "a resistive film whose resistance falls in proportion to its thickness"
    validity = "an even, unbroken coat"
    uncertainty_db = 3.0

    rated_resistance: Resistance
    rated_thickness: Length = Field(25e-6, description="data sheets mostly rate paint at 25 µm (1 mil)")
    thickness: Length

    def response(self, frequencies: Array) -> SheetResponse:
        resistance = self.rated_resistance * self.rated_thickness / self.thickness
        return SheetResponse(magnetic=resistance / (2j * np.pi * frequencies * MU0))


@hookimpl
def emcrules_models() -> list[type[SheetModel]]:
    return [Paint]
