"""The base of everything that is read from a file's keys."""

from pydantic import BaseModel, ConfigDict


class Parameters(BaseModel):
    """Frozen, finite, and strict about unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
