"""Times `emcrules check` on each example, start-up included. Exits 1 if the controller misses its targets."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

EXAMPLES = Path(__file__).parent.parent / "examples"
RUNS = 3
TARGETS = {"controller.yaml": (10.0, 500.0)}  # seconds, MB


def measure(design: Path) -> tuple[float, float]:
    """Seconds, and the peak resident memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen([Path(sys.executable).with_name("emcrules"), "check", design], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode > 1:
        sys.exit(f"{design.name}: emcrules exited with {process.returncode}")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def main() -> int:
    missed = False
    for design in sorted(EXAMPLES.glob("*.yaml")):
        times, memories = zip(*(measure(design) for _ in range(RUNS)), strict=True)
        seconds, memory, verdict = statistics.median(times), max(memories), ""
        if design.name in TARGETS:
            most_seconds, most_memory = TARGETS[design.name]
            is_met = seconds <= most_seconds and memory <= most_memory
            missed |= not is_met
            verdict = f"  {'within' if is_met else 'OVER'} {most_seconds:g} s and {most_memory:g} MB"
        print(f"{design.name:24}{seconds:6.1f} s{memory:7.0f} MB{verdict}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
