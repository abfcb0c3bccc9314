"""A file's bytes as text, however an editor saved it."""

import codecs
from pathlib import Path

from emcrules.design.syntax import malformed

MAX_BYTES = 10_000_000

_MARKS = (  # UTF-32 first, as its little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def read_text(path: Path) -> str:
    """The text, with plain spaces and line ends and no byte-order mark. Its `InputError` names no file."""
    try:
        with path.open("rb") as stream:
            raw = stream.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise malformed("no such file") from None
    except (OSError, ValueError) as error:
        reason = "it is a folder" if path.is_dir() else str(getattr(error, "strerror", None) or error).lower()
        raise malformed(f"cannot be read: {reason}") from None
    if len(raw) > MAX_BYTES:
        raise malformed(f"the file is larger than {MAX_BYTES // 1_000_000} MB")
    encoding = _encoding(raw)
    if "\0" in raw.decode(encoding, "replace").rstrip("\0"):
        raise malformed("this is not a text file; expected YAML, JSON or TOML")
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        # A code page cannot be told from its bytes, and a wrong guess could turn one unit into another.
        line = raw[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"the byte 0x{raw[error.start]:02X} is not valid {encoding.upper()}; save the file as UTF-8"
        raise malformed(cause, line) from None
    return text.lstrip("\ufeff").rstrip("\0\x1a").replace("\xa0", " ").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # With no mark, the zero bytes of the first two characters tell, as in YAML 1.2, section 5.2.
    zeros = "".join("x" if byte else "0" for byte in raw[:4])
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros, "utf-8")
