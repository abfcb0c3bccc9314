"""The shipped rulesets. Each file's name is its id."""

from pathlib import Path

from emcrules.plugin import hookimpl


@hookimpl
def emcrules_rulesets() -> list[Path]:
    return sorted(Path(__file__).parent.glob("*.yaml"))
