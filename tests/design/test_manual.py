"""The manual's page on the design file agrees with the code."""

import re
from pathlib import Path

import pytest
from design.kit import write

from emcrules.design.load import load_design
from emcrules.design.materials import MATERIALS
from emcrules.plugin.registry import installed

PAGE = (Path(__file__).parents[2] / "docs" / "design-file.md").read_text(encoding="utf-8")


def test_the_example_loads(tmp_path):
    design = load_design(write(tmp_path, re.search(r"```yaml\n(.*?)```", PAGE, re.DOTALL)[1]), installed())
    features = [feature.id for feature in (*design.holes, *design.seams, *design.panels)]
    assert features == ["usb", "vent", "lid", "hatch", "display"]


def test_the_table_of_materials():
    rows = re.findall(r"\| `(\S+)` \| ([\d.]+) \| (\w+) \|", PAGE)
    assert {name: (pytest.approx(float(iacs) * 58e4), state) for name, iacs, state in rows} == {
        name: (material.conductivity, material.state) for name, material in MATERIALS.items()
    }
