"""All that a plugin imports."""

from emcrules.constants import BAND, C0, ETA0, MU0
from emcrules.design.model import Hole, Outline, Seam
from emcrules.design.parameters import Parameters
from emcrules.errors import InputError, Problem
from emcrules.plugin.hooks import hookimpl
from emcrules.plugin.leaks import (
    Aperture,
    Array,
    Bridge,
    Line,
    LineResponse,
    Polarizability,
    SheetResponse,
    Spread,
    Window,
)
from emcrules.plugin.models import HoleModel, Invalid, Model, RuleModel, SeamModel, SheetModel, Site
from emcrules.plugin.study import Cause, Notice, Outcome, Study, WorstCase

__all__ = [
    "BAND",
    "C0",
    "ETA0",
    "MU0",
    "Aperture",
    "Array",
    "Bridge",
    "Cause",
    "Hole",
    "HoleModel",
    "InputError",
    "Invalid",
    "Line",
    "LineResponse",
    "Model",
    "Notice",
    "Outcome",
    "Outline",
    "Parameters",
    "Polarizability",
    "Problem",
    "RuleModel",
    "Seam",
    "SeamModel",
    "SheetModel",
    "SheetResponse",
    "Site",
    "Spread",
    "Study",
    "Window",
    "WorstCase",
    "hookimpl",
]
