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
) -> dict[str, Any]:
    """See :meth:`PS2CClassifier.export`."""
    if file.suffix.lower() == ".ps2c":
        if (prefix, max_length, familiarity, example) != ("ps2c", None, False, False):
            raise ValueError("prefix, max_length, familiarity and example need a name ending in .h")
        _core.export_model(model, file)
        return {}
    if file.suffix.lower() != ".h":
        raise ValueError(f"the name must end in .h or .ps2c, got {file.name!r}")
    if max_length is not None and not 0 <= operator.index(max_length) < 2**32:
        raise ValueError(f"max_length must be from 1 to 2**32 - 1, or None, got {max_length}")
    made = _core.export_c(model, prefix, max_length, familiarity, file.name if example else None)
    main, program = file.with_name("main.c"), made.pop("example")
    if program and main.exists() and main.read_bytes() != program.encode():
        raise FileExistsError(f"cannot write {main}: another is there; move it first")
    file.write_bytes(made.pop("text").encode())
    if program:
        main.write_bytes(program.encode())
    return made
