"""A study whose shielding is a known formula, for testing all that stands between a solver and the user."""

from typing import ClassVar

import numpy as np

import emcrules_shielding
from emcrules.plugin import Cause, RuleModel, WorstCase, hookimpl
from emcrules.plugin.registry import Registry

BOX = """\
format: 1
name: Test box
units: mm
enclosure:
  shape: box
  size: [400, 300, 120]
  wall: {material: aluminium-6061, thickness: 1.5}
holes:
  - {id: usb, face: back, at: [-120, 0], shape: rectangle, size: [12, 6]}
seams:
  - {id: lid, around: z, at: 50, fasteners: {pitch: 100, width: 5}}
protect:
  - {id: sensor, at: [100, 0, 20]}
  - {id: board, from: [-150, -100, -40], to: [150, 100, 0]}
"""


def ruleset(required="[[10 kHz, 20], [100 MHz, 20]]", extra="", exposure="magnetic", name="company"):
    """The text of a ruleset whose one rule, `low`, starts on line 4."""
    return f"format: 1\nid: {name}\nrules:\n  - id: low\n    exposure: {exposure}\n    required: {required}\n{extra}"


class FakeStudy:
    """The magnetic field at `board` has 30 dB at 10 kHz and gains 10 dB a decade.

    Any other place has 5 dB more, and the electric field 20 dB more. Alone, `lid` gives 1 dB more than the whole,
    `usb` 25 dB more, and anything else the cap.
    """

    doubts = ()

    def __init__(self, design):
        self.design = design
        self.lines = []

    def shielding(self, exposure, field, place, frequencies, feature=None):
        assert list(frequencies) == sorted(set(frequencies))
        total = 30 + 10 * np.log10(np.asarray(frequencies) / 1e4) + 5 * (place != "board") + 20 * (field == "electric")
        return np.minimum(total + {None: 0, "lid": 1, "usb": 25}.get(feature, 2000), 1000)

    def worst(self, exposure, field, required):
        self.lines.append(list(required))
        frequencies, levels = np.array(required).T
        se_db = self.shielding(exposure, field, "board", frequencies)
        at = np.argmin(se_db - levels)  # both are straight between corners
        causes = (Cause("lid", se_db[at] + 1), Cause("usb", se_db[at] + 25), Cause("wall", 1000.0))
        return WorstCase(se_db[at], levels[at], frequencies[at], "board", (0.15, -0.1, 0.0), (0, 1, 0), causes, 2.0)

    def notices(self, exposure, up_to):
        return tuple(notice for notice in self.doubts if notice.above < up_to)


def plugin(*models, rulesets=(), name="stranger"):
    class Hooks:
        __name__ = name
        __version__ = "2.5"

        @hookimpl
        def emcrules_models(self):
            return models

        @hookimpl
        def emcrules_rulesets(self):
            return rulesets

    return Hooks()


def registry_with_rule(evaluate):
    """A registry with a rule of the kind `odd`, which answers `evaluate(study)`."""

    class Odd(RuleModel):
        kind: ClassVar[str] = "odd"
        source: ClassVar[str] = "a test"
        validity: ClassVar[str] = "anywhere"

        def evaluate(self, study):
            return evaluate(study)

    return Registry.from_modules([emcrules_shielding, plugin(Odd)])
