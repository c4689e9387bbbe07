"""A model for a device."""

import dataclasses
import operator
import pathlib
from typing import Any

from ps2c import _core
from ps2c._warnings import warn


@dataclasses.dataclass
class Options:
    """The keywords of ``export`` that are for C."""

    prefix: str = "ps2c"
    max_length: int | None = None
    familiarity: bool = False
    example: bool = False
    self_test: bool = False
    arduino: bool = False
    segment: int | str | None = None
    hop: int | str | None = None
    smooth: bool = False
    threshold: float | None = None
    reject: str | None = None
    interval: float | None = None

    def __post_init__(self) -> None:
        for name in ("familiarity", "example", "self_test", "arduino", "smooth"):
            setattr(self, name, bool(getattr(self, name)))
        for name in ("segment", "hop", "reject"):
            if getattr(self, name) is not None:
                setattr(self, name, str(getattr(self, name)))


def export(
    model: _core.Model,
    file: pathlib.Path,
    *,
    samples: _core.Collection | None = None,
    **keywords: Any,
) -> dict[str, Any]:
    """See :meth:`PS2CPredictor.export`."""
    options, suffix = Options(**keywords), file.suffix.lower()
    if samples is not None and suffix in (".h", ".ps2c"):
        raise ValueError(f"samples need a name such as samples.csv, got {file.name!r}")
    if samples is not None or suffix == ".ps2c":
        if options != Options():
            raise ValueError("C export options, such as prefix=, need a file name ending in .h")
        _core.export_model(model, file, samples)
        return {}
    if options.arduino and options.example:
        raise ValueError("an Arduino library already includes an example sketch; omit example=")
    if suffix != ".h" and not options.arduino:
        raise ValueError(f"the file name must end in .h or .ps2c, got {file.name!r}")
    if options.max_length is not None and not 0 <= operator.index(options.max_length) < 2**32:
        raise ValueError(
            f"max_length must be from 1 to 2**32 - 1, or None, got {options.max_length}"
        )
    needs = _core.export_c(model, file, options)
    for message in needs["warnings"]:
        warn(message)
    return needs
