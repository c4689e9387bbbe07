"""Recordings in memory, with their labels, targets and groups, as the core's reader takes them."""

import os
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ps2c import _core
from ps2c._forms import is_frame, is_list, is_polars
from ps2c._frames import to_csv
from ps2c._named import has_axes
from ps2c._series import to_collection

# The keywords that may hold values in place of a name, each with the keyword of a frame's column.
GIVEN = {"labels": "label", "target": "target", "groups": "group"}
# The other keywords of `read` that mean something without a file's columns.
_FOR_ARRAYS = {
    *("labels", "columns", "default_label", "time_unit", "names", "rate", "segment", "hop"),
    *("events", "anchor", "target_at", "unlabelled", "relabel", "classes"),
}
# An array with so many times as many rows as columns has its time along the rows.
_LOPSIDED = 4


def is_table(value: Any) -> bool:
    return is_frame(value) or is_polars(value)


def holds_values(value: Any) -> bool:
    """Whether a keyword has an array or a list, and not the name of a column or a file."""
    return is_list(value) or (not is_table(value) and np.ndim(value) > 0)


def named_recordings(source: Any) -> dict[str, Any] | None:
    """Each array or frame with its name, or None if the source is no such thing."""
    if isinstance(source, Mapping):
        return {str(name): each for name, each in source.items()}
    if is_table(source):
        return {"frame": source}
    if is_list(source) and len(source) and all(is_table(s) or np.ndim(s) for s in source):
        return {str(number): each for number, each in enumerate(source)}
    kind = getattr(getattr(source, "dtype", None), "kind", "f")
    if isinstance(source, os.PathLike) or not hasattr(source, "shape") or kind in "OSU":
        return None
    if np.ndim(source) == 3 or has_axes(source, of_many=True):
        return {str(number): each for number, each in enumerate(source)}
    return {"array": source}


def annotation_table(labels: Any, names: Sequence[str]) -> bytes | None:
    """A frame of labels or annotations, or a frame for each recording, as CSV."""
    if is_table(labels):
        return to_csv(labels)
    each = _for_each(labels, names, "labels") if isinstance(labels, Mapping) else labels
    if not (is_list(each) and len(each) and all(map(is_table, each))):
        return None
    pairs = zip(names, _for_each(each, names, "labels"), strict=True)
    texts = [to_csv(_with_column(frame, "file", name)).partition(b"\n") for name, frame in pairs]
    if len({header for header, _, _ in texts}) > 1:
        raise ValueError("the frames in labels= must all have the same columns")
    return texts[0][0] + b"\n" + b"".join(rows for _, _, rows in texts)


def to_items(recordings: dict[str, Any], keywords: dict[str, Any]) -> "list[_core._Item]":
    """What the core reads. The keywords that hold values are taken out of ``keywords``."""
    names = list(recordings)
    channel_names = keywords.pop("channel_names", None)
    given = {
        key: _for_each(keywords.pop(key), names, key)
        for key in GIVEN
        if isinstance(keywords.get(key), Mapping) or holds_values(keywords.get(key))
    }
    if "labels" in given and "target" in given:
        raise ValueError("give labels or a target, but not both")
    own = [{key: each[place] for key, each in given.items()} for place in range(len(names))]
    are_tables = {is_table(each) for each in recordings.values()}
    if len(are_tables) != 1:
        raise TypeError("the recordings must be one or more arrays, or else one or more frames")
    if True in are_tables:
        if channel_names is not None:
            raise TypeError("channel_names is only for arrays; rename the frame's columns instead")
        keywords |= {GIVEN[key]: f"given {key}" for key in given}
        keywords |= {"header": True, "skip": 0, "delimiter": None, "encoding": None}
        return [_frame(*each) for each in zip(names, recordings.values(), own, strict=True)]
    refuse_keywords_of_files(keywords)
    return [
        (name, _array(name, values, answers, channel_names))
        for name, values, answers in zip(names, recordings.values(), own, strict=True)
    ]


def refuse_keywords_of_files(keywords: Mapping[str, Any]) -> None:
    """Refuses the keywords that an array would ignore."""
    for key, value in keywords.items():
        is_unset = value is None or (isinstance(value, tuple) and not value)
        if key not in _FOR_ARRAYS and not is_unset:
            raise TypeError(f"{key}={value!r:.40} is for files and frames; an array has no columns")


def _for_each(value: Any, names: Sequence[str], key: str) -> list[Any]:
    """One value, or one array of them, for each recording."""
    if isinstance(value, Mapping):
        by_name = {str(name): each for name, each in value.items()}
        if by_name.keys() != set(names):
            raise ValueError(
                f"{key} must have the same keys as the recordings: {list(names)!r:.80}"
            )
        return [by_name[name] for name in names]
    if len(value) == len(names):
        return list(value)
    if len(names) == 1 and key != "groups":
        return [value]
    raise ValueError(
        f"{key} must have an item for each of {len(names)} recordings, got {len(value)}"
    )


def _with_column(frame: Any, name: str, values: Any) -> Any:
    values = np.asarray(values) if np.ndim(values) else values
    if is_polars(frame):
        polars = sys.modules["polars"]
        column = polars.Series(values.tolist()) if np.ndim(values) else polars.lit(values)
        return frame.with_columns(column.alias(name))
    return frame.assign(**{name: values})


def _frame(name: str, frame: Any, given: dict[str, Any]) -> "_core._Item":
    for key, values in given.items():
        frame = _with_column(frame, f"given {key}", values)
    return name, to_csv(frame)


def _array(
    name: str, values: Any, given: dict[str, Any], channel_names: Sequence[str] | None
) -> _core.Collection:
    shape = np.shape(values)
    if len(shape) == 2 and shape[0] >= _LOPSIDED * shape[1] and channel_names is None:
        raise ValueError(
            f"a recording must have the axes (channels, time), but {name!r} has the shape {shape}; "
            "pass its transpose or, if the axes are correct, name the channels with channel_names="
        )
    key = "target" if "target" in given else "labels"
    answers: Any = given.get(key)
    whole: Any = None
    if answers is not None and not np.ndim(answers):
        whole = np.array([answers], np.float64) if key == "target" else [str(answers)]
    groups = [given["groups"]] if "groups" in given else None
    data = to_collection([values], whole, channel_names, groups=groups)
    if not np.ndim(answers):
        return data
    if np.shape(answers) != shape[-1:]:
        raise ValueError(
            f"{key} must have one value for {name!r} or one for each of its {shape[-1]} time "
            f"points, got the shape {np.shape(answers)}"
        )
    if key == "target":
        return data.with_point_answers([], np.asarray(answers, np.float64).tolist())
    return data.with_point_answers(list(map(_label, np.asarray(answers, object))), [])


def _label(value: Any) -> str | None:
    """None, NaN, pandas' NA and the empty text mean no label."""
    text = str(value)
    is_missing = not isinstance(value, str) and text in ("None", "nan", "<NA>")
    return None if is_missing or not text else text
