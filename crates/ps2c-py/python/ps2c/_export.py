"""A model for a device."""

import operator
import pathlib
from typing import Any

from ps2c import _core


def export(
    model: _core.Model,
    file: pathlib.Path,
    *,
    prefix: str,
    max_length: int | None,
    familiarity: bool,
    example: bool,
    self_test: bool,
    arduino: bool,
    samples: _core.Collection | None,
) -> dict[str, Any]:
    """See :meth:`PS2CClassifier.export`."""
    suffix = file.suffix.lower()
    if samples is not None and suffix in (".h", ".ps2c"):
        raise ValueError(f"samples need a name such as samples.csv, got {file.name!r}")
    if samples is not None or suffix == ".ps2c":
        switches = (familiarity, example, self_test, arduino)
        if (prefix, max_length) != ("ps2c", None) or any(switches):
            raise ValueError(
                "prefix, max_length, familiarity, self_test and example need a name ending in .h"
            )
        _core.export_model(model, file, samples)
        return {}
    if arduino and example:
        raise ValueError("an Arduino library has a sketch, and takes no example")
    if suffix != ".h" and not arduino:
        raise ValueError(f"the name must end in .h or .ps2c, got {file.name!r}")
    if max_length is not None and not 0 <= operator.index(max_length) < 2**32:
        raise ValueError(f"max_length must be from 1 to 2**32 - 1, or None, got {max_length}")
    return _core.export_c(
        model, file, prefix, max_length, familiarity, bool(self_test), bool(example), bool(arduino)
    )
