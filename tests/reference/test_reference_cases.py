"""Every stored case against its independent solution. Each JSON file names its source."""

import json
from pathlib import Path

import numpy as np
import pytest

import emcrules

CASES = sorted(Path(__file__).parent.glob("*/*.yaml"))
WEAK_DB = 20  # below this the tolerance is doubled


def test_the_cases_are_all_there():
    assert len(CASES) >= 28


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
def test_case_is_within_its_tolerance(case):
    expected = json.loads(case.with_suffix(".json").read_text())
    analysis = emcrules.analyze(case, expected["frequencies_hz"]).to_dict()
    found = {(r["exposure"], r["at"], r["field"]): r["se_db"] for r in analysis["results"]}
    assert expected["results"]
    for result in expected["results"]:
        key, reference = (result["exposure"], result["at"], result["field"]), np.array(result["se_db"])
        tolerance = expected["tolerance_db"] * np.where(reference < WEAK_DB, 2, 1)
        assert np.all(np.abs(found[key] - reference) <= tolerance), (key, found[key], reference)
