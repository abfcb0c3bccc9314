"""The `emcrules` command: parse, call, print."""

from emcrules.cli.commands import main

__all__ = ["main"]
