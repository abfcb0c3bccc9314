"""Prints the error of every case in tests/reference. A positive error claims more shielding than the reference has."""

import json
from pathlib import Path

import numpy as np

import emcrules

REFERENCE = Path(__file__).parent.parent / "tests" / "reference"


def errors(design: Path) -> np.ndarray:
    expected = json.loads(design.with_suffix(".json").read_text())
    results = emcrules.analyze(design, expected["frequencies_hz"]).to_dict()["results"]
    found = {(r["exposure"], r["at"], r["field"]): r["se_db"] for r in results}
    return np.ravel([np.subtract(found[r["exposure"], r["at"], r["field"]], r["se_db"]) for r in expected["results"]])


def show(name: str, values: np.ndarray) -> None:
    print(
        f"{name:28}mean {np.abs(values).mean():.2f} dB, from {values.min():+.2f} to {values.max():+.2f} dB", flush=True
    )


def main() -> None:
    for folder in sorted(path for path in REFERENCE.iterdir() if any(path.glob("*.yaml"))):
        every = []
        for design in sorted(folder.glob("*.yaml")):
            every.append(errors(design))
            show(design.stem, every[-1])
        show(f"all {len(every)} in {folder.name}/", np.concatenate(every))


if __name__ == "__main__":
    main()
