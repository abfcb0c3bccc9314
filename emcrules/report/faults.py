"""Errors as a report shows them."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from emcrules.errors import InputError, PluginError, Problem


@dataclass(frozen=True)
class Fault:
    """Why a command, or one design of a check, has no result."""

    kind: Literal["input", "plugin", "program"]
    problem: Problem
    design: str | None = None

    def to_dict(self) -> dict[str, Any]:
        place = asdict(self.problem)
        place["id"] = place.pop("subject")
        return {"kind": self.kind, "design": self.design, **place, "message": str(self)}

    def __str__(self) -> str:
        text = str(self.problem)
        return f"{self.design}: {text}" if self.design and self.kind != "input" else text


def faults_of(error: BaseException, design: str | None = None) -> list[Fault]:
    if isinstance(error, InputError):
        return [Fault("input", problem, design) for problem in error.problems or [Problem("bad input")]]
    if isinstance(error, PluginError):
        return [Fault("plugin", Problem(line), design) for line in str(error).splitlines() or ["a plugin failed"]]
    detail = " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")
    return [Fault("program", Problem(f"unexpected {detail} (a fault in the program; --traceback shows where)"), design)]
