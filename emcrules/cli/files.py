"""Writing files without losing what is there."""

import os
import shutil
from pathlib import Path

from emcrules.errors import InputError, Problem


def create(path: Path, text: str) -> None:
    """Writes a file that must not exist yet."""
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError(Problem("already exists, and was left as it is; give another name", str(path))) from None
    except OSError as error:
        raise _unwritable(path, error) from None


def replace(path: Path, text: str) -> None:
    """Writes a file whole or not at all."""
    data = text.encode("utf-8", "backslashreplace")
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be swapped for a file
            path.write_bytes(data)
            return
        target = path.resolve()
        draft = target.with_name(f".emcrules-{os.getpid()}.tmp")
        try:
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None


def same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return False


def _unwritable(path: Path, error: OSError) -> InputError:
    cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else (error.strerror or "").lower()
    return InputError(Problem(f"cannot be written: {cause or error}", str(path)))
