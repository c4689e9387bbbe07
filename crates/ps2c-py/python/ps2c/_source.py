"""From the keywords of :func:`read` to the core's reader, and from its notes to warnings."""

import os
from collections.abc import Collection, Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from ps2c import _arrays, _core
from ps2c._warnings import ReadWarning, warn

Path: TypeAlias = str | os.PathLike[str]
Columns: TypeAlias = str | int | Sequence[str | int]

_TAKES = {name: takes for name, takes, _ in _core.SETTINGS}


def to_input(source: Any, keywords: Mapping[str, Any]) -> "_core._Input":
    """The paths, frames or arrays, any table of labels, and the other keywords as text."""
    rest, recordings = dict(keywords), _arrays.named_recordings(source)
    table = _arrays.annotation_table(rest.get("labels"), list(recordings or ()))
    if table is not None:
        del rest["labels"]
    items = _paths(source) if recordings is None else _arrays.to_items(recordings, rest)
    for key in "groups", "channel_names":
        if rest.pop(key, None) is not None:
            raise TypeError(f"{key} must be a list, and is only for recordings in memory")
    return items, table, settings(rest)


def settings(keywords: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The keywords as the text of their flags."""
    return [(key, text) for key in keywords for text in _texts(key, keywords[key])]


def _paths(source: Any) -> "list[_core._Item]":
    paths = [source]
    if not isinstance(source, str) and (
        isinstance(source, Collection) or hasattr(source, "__next__")
    ):
        paths = list(source)
    if not (paths and all(isinstance(path, str | os.PathLike) for path in paths)):
        raise TypeError(f"expected a path, a frame, an array or a list of them, got {source!r:.80}")
    return paths


def give(notes: list[tuple[str, str]]) -> list[str]:
    """Warns of each note with its file, and returns the texts."""
    for file, text in notes:
        warn(f"{file}: {text}", ReadWarning)
    return [text for _, text in notes]


def _texts(key: str, value: Any) -> list[str]:
    """What the setting's flag would be given, once for each item of a list."""
    if key not in _TAKES:
        raise TypeError(f"unexpected keyword argument {key!r}")
    takes, value = _TAKES[key], getattr(value, "pattern", value)
    if value is None:
        return []
    if key in ("relabel", "columns") and isinstance(value, Mapping):
        return [f"{old}={new}" for old, new in value.items()]
    if takes in ("Joined", "List", "Repeated"):
        is_one = isinstance(value, str | Real | np.generic)
        texts = list(map(str, [value] if is_one else value))
        if takes == "Joined":
            return [",".join(texts)]
        return texts[0].split(",") if is_one and takes == "List" else texts
    if takes in ("YesOrNo", "Switch"):
        expected, fits = "True, False", isinstance(value, bool)
    elif takes == "Number":
        expected, fits = "a number", isinstance(value, Real)
    else:
        expected, fits = "one name or number,", not (isinstance(value, bool) or np.ndim(value))
    if not fits:
        raise TypeError(f"{key} must be {expected} or None, got {value!r}")
    return [os.fspath(value) if isinstance(value, os.PathLike) else str(value)]
