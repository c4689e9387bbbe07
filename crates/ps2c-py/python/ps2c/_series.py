"""Brings every accepted form of ``X`` to blocks with the axes series, channel and time."""

import copyreg
import json
import os
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import check_array

from ps2c import _core
from ps2c._dataset import Dataset
from ps2c._forms import is_frame, is_list, is_long, is_nested, is_polars
from ps2c._ids import series_ids
from ps2c._named import (
    CHANNEL,
    GROUP,
    PLACE,
    PROVENANCE,
    SERIES,
    TIME,
    Place,
    carried,
    named,
    names_along,
)
from ps2c._warnings import ReadWarning, warn

Floats: TypeAlias = NDArray[np.float64]
SeriesLike: TypeAlias = ArrayLike | Sequence[ArrayLike]
# Each series' label as text, or its target.
Answers: TypeAlias = list[str] | Floats


def to_collection(
    X: SeriesLike,
    labels: Answers | None = None,
    channel_names: Sequence[str] | None = None,
    *,
    groups: ArrayLike | None = None,
    sample_weight: ArrayLike | None = None,
    provenance: str | None = None,
    for_fit: bool = False,
) -> _core.Collection:
    """Copies the series into the core, which checks their values, and warns of what it changes."""
    if X is None:
        raise TypeError("X must hold series, got None")
    if isinstance(X, Dataset):
        raise TypeError("X must hold series, got a Dataset; pass its X")
    if isinstance(X, str | os.PathLike):
        raise TypeError("X must hold numbers, got a path; pass the X of ps2c.read(path)")
    blocks, names = _split(X)
    if channel_names is not None:
        names = _given_names(channel_names, names)
    texts = carried(X, GROUP) if groups is None else list(map(str, _one_each(groups, "groups")))
    weights = None
    if sample_weight is not None:
        given = np.asarray(sample_weight, np.float64)
        each = given if given.ndim else np.full(sum(map(len, blocks)), given)
        weights = _one_each(each, "sample_weight")
    provenance = provenance or _shared_provenance(X)
    ids, segments = series_ids(X), carried(X, PLACE) or []
    places = [place.fields for place in segments] or None
    labels, targets = (None, labels.tolist()) if isinstance(labels, np.ndarray) else (labels, None)
    data = _core.Collection(blocks, labels, names, ids, texts, weights, provenance, places, targets)
    # The windows of one recording share one list of excerpts.
    lists = {
        id(own.excerpts): (row, own.excerpts) for row, own in enumerate(segments) if own.excerpts
    }
    if lists and for_fit:
        data = data.with_excerpts(dict(lists.values()))
    notes = [data.filled]
    if times := _times(X):
        data, more = data.timed(times, for_fit)
        notes.extend(more)
    for note in filter(None, notes):
        warn(note, ReadWarning)
    return data


def _times(X: Any) -> list[Any] | None:
    """The seconds of each series' points, if all have an ascending index of dates or durations."""
    if is_frame(X) and is_long(X) and X.index.levels[1].dtype.kind in "Mm":
        indexes = [series.index.get_level_values(1) for series in _long_series(X)]
    elif is_list(X) and all(hasattr(series, "iloc") for series in X):
        indexes = [series.index for series in X]
    else:
        return None
    if all(index.dtype.kind in "Mm" and index.is_monotonic_increasing for index in indexes):
        return [np.asarray((index - index[0]) / np.timedelta64(1, "s")) for index in indexes]
    return None


def _one_each(values: ArrayLike, name: str) -> list[Any]:
    array = np.asarray(values)
    if array.ndim != 1:
        raise ValueError(f"{name} must have one value for each series, got the shape {array.shape}")
    return list(array.tolist())


def how_read(X: Any) -> dict[str, Any]:
    """The provenance of series that came from :func:`read`. It is empty for others."""
    return dict(json.loads((carried(X, PROVENANCE) or ["{}"])[0]))


def _shared_provenance(X: Any) -> str | None:
    """How the series were read. Those of several reads have the first's, if they have one rate."""
    found = list(dict.fromkeys(carried(X, PROVENANCE) or []))
    rates = {_core.Collection([], None, None, None, None, None, each).rate for each in found}
    if len(rates) > 1:
        warn(
            "the series of X have different sampling rates; read them in one call of ps2c.read "
            "to resample them to a common rate"
        )
    return found[0] if len(rates) == 1 else None


def _given_names(given: Sequence[str], own: list[str] | None) -> list[str]:
    names = list(given) if np.ndim(given) == 1 else None
    if names is None or not all(isinstance(name, str) for name in names):
        raise TypeError(f"channel_names must be a list of str or None, got {given!r}")
    if len({name.lower() for name in names}) < len(names):
        raise ValueError(f"channel_names must differ in more than letter case, got {names}")
    if own is not None and own != names:
        raise ValueError(f"channel_names is {names}, but X names its channels {own}")
    return names


def _split(X: Any) -> tuple[list[Floats], list[str] | None]:
    """The blocks, and the channel names that ``X`` has."""
    if is_frame(X) and (is_long(X) or is_nested(X)):
        return _blocks(_frame_series(X)), _text_columns(X)
    if is_list(X):
        return _blocks(list(X)), _shared_names(X)
    array = _floats(X, "X")
    if array.ndim not in (2, 3):
        raise ValueError(
            "X must have the axes (series, time) or (series, channels, time), got the shape "
            f"{array.shape}. Reshape your data with X.reshape(1, -1) if it is one series."
        )
    if len(array) == 0:
        raise ValueError(f"X has no series (shape={array.shape})")
    if array.size == 0:
        # The wording is the one that scikit-learn's checks ask for.
        raise ValueError(
            f"X has 0 feature(s) (shape={array.shape}) while a minimum of 1 is required."
        )
    return [array if array.ndim == 3 else array[:, None, :]], names_along(X, CHANNEL, of_many=True)


def _shared_names(series: Any) -> list[str] | None:
    """The channel names of a list's series, which must agree."""
    shared = None
    for row, values in enumerate(series, start=1):
        is_table = hasattr(values, "columns")
        names = _text_columns(values) if is_table else names_along(values, CHANNEL, of_many=False)
        shared = shared or names
        if names and names != shared:
            raise ValueError(f"row {row} has the channels {names}, but earlier rows have {shared}")
    return shared


def from_collection(data: _core.Collection) -> Floats | list[Floats]:
    """One array if the lengths are equal, or else a list. A lone channel gets no axis."""
    values, lengths, channels = data.values(), data.lengths, data.channels
    shape = (channels, -1) if channels > 1 else (-1,)
    axes = (CHANNEL, TIME) if channels > 1 else (TIME,)
    names, provenance = data.channel_names, data.provenance
    excerpts = data.excerpts()
    places = [Place(place, excerpts.get(place[0])) for place in data.places or []] or None
    each = {SERIES: data.ids, GROUP: data.groups, PLACE: places}
    shared = {CHANNEL: names[0] if names and channels == 1 else names, PROVENANCE: provenance}
    plain = not (any(each.values()) or any(shared.values()) or channels > 1)

    def describe(array: Floats, axes: tuple[str, ...], own: dict[str, Any]) -> Floats:
        return array if plain else named(array, axes, own | shared)

    if len(set(lengths)) == 1:
        return describe(values.reshape(len(lengths), *shape), (SERIES, *axes), each)
    return [
        describe(
            part.reshape(shape), axes, {key: texts and texts[row] for key, texts in each.items()}
        )
        for row, part in enumerate(np.split(values, np.cumsum(lengths[:-1]) * channels))
    ]


def _reduce(data: _core.Collection) -> tuple[Any, ...]:
    """Lets an explanation be pickled with its series."""
    classes, indices = data.labels or ([], [])
    labels = [classes[index] for index in indices] or None
    blocks = _blocks(list(from_collection(data)))
    return _core.Collection, (
        blocks,
        labels,
        data.channel_names,
        data.ids,
        data.groups,
        None,
        data.provenance,
        data.places,
        data.targets,
    )


copyreg.pickle(_core.Collection, _reduce)


def time_columns(X: SeriesLike) -> list[str] | None:
    """The column names of a DataFrame that has a column for each time point."""
    is_flat = is_polars(X) or (is_frame(X) and not (is_long(X) or is_nested(X)))
    return _text_columns(X) if is_flat else None


def _text_columns(frame: Any) -> list[str] | None:
    names = list(frame.columns)
    return names if all(isinstance(name, str) for name in names) else None


def _frame_series(frame: Any) -> list[Any]:
    """Splits a DataFrame that has a column for each channel."""
    if not is_long(frame):
        return [list(cells) for cells in frame.itertuples(index=False)]
    if not frame.index.is_unique:
        raise ValueError("X has two index levels, (series, time), but some pairs are duplicated")
    return [_floats(series, "X").T for series in _long_series(frame)]


def _long_series(frame: Any) -> list[Any]:
    groups = frame.groupby(level=0, sort=False, observed=True, dropna=False)
    return [series.sort_index() for _, series in groups]


def _blocks(series: list[Any]) -> list[Floats]:
    if not series:
        raise ValueError("X has no series")
    blocks = []
    for row, values in enumerate(series, start=1):
        array = _floats(values, f"row {row}")
        if array.ndim not in (1, 2) or array.size == 0:
            raise ValueError(
                f"row {row} must have the axes (time,) or (channels, time) and at least one "
                f"value, got the shape {array.shape}. Reshape your data to [X] if it is one series."
            )
        blocks.append(np.atleast_2d(array.T if hasattr(values, "columns") else array)[None])
    _, channels, lengths = map(set, zip(*(block.shape for block in blocks), strict=True))
    if len(channels) > 1 and len(lengths) == 1 and min(channels) > min(lengths):
        raise ValueError(
            f"the series have from {min(channels)} to {max(channels)} channels of {min(lengths)} "
            "time point(s), so they may be transposed: an array's axes are (channels, time), and "
            "a DataFrame's are (time, channels)"
        )
    return blocks


def _floats(values: Any, name: str) -> Floats:
    """Any real dtype as aligned float64, with NaN for what is masked or missing."""
    if isinstance(values, list | tuple) or np.isscalar(values) or values is None:
        masked = isinstance(values, list | tuple) and any(map(np.ma.isMaskedArray, values))
        values = np.ma.array(values) if masked else np.asarray(values)
    dtypes = values.dtypes if is_frame(values) else [getattr(values, "dtype", None)]
    for dtype in dtypes:
        # NumPy would turn these into numbers without a word.
        if getattr(dtype, "kind", None) in ("M", "m", "S", "U", "V"):
            raise TypeError(f"{name} must hold numbers, got the dtype {dtype}")
    if isinstance(values, np.ndarray) and values.size > _core.MAX_VALUES:
        # A broadcast array can be far larger than the memory behind it.
        raise ValueError(f"{name} has more than the limit of {_core.MAX_VALUES} values")
    if not (isinstance(values, np.ndarray) and values.dtype.kind in "biuf"):
        if is_frame(values) and any(dtype == np.dtype(object) for dtype in dtypes):
            # pd.NA in a column of objects is no number to NumPy.
            values = np.where(values.isna(), np.nan, values.to_numpy(object))
        try:
            values = check_array(
                values,
                dtype=np.float64,
                ensure_all_finite=False,
                ensure_2d=False,
                allow_nd=True,
                ensure_min_samples=0,
                ensure_min_features=0,
                input_name=name,
            )
        except OverflowError as error:
            raise ValueError(f"{name}: {error}") from None
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(values.astype(np.float64), np.nan)
    return np.require(values, np.float64, ["ALIGNED", "ENSUREARRAY"])
