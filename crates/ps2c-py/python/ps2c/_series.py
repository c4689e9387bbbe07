"""Brings every accepted form of ``X`` to blocks with the axes series, channel and time."""

import copyreg
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import check_array

from ps2c import _core
from ps2c._dataset import Dataset
from ps2c._forms import is_frame, is_list, is_long, is_nested
from ps2c._ids import series_ids
from ps2c._named import CHANNEL, SERIES, TIME, has_axes, named, names_along
from ps2c._warnings import warn

Floats: TypeAlias = NDArray[np.float64]
SeriesLike: TypeAlias = ArrayLike | Sequence[ArrayLike]

# Unnamed channels that outnumber the time points by this factor are probably time points.
_LOPSIDED = 4


def to_collection(
    X: SeriesLike, labels: list[str] | None = None, channel_names: Sequence[str] | None = None
) -> _core.Collection:
    """Copies the series into the core, which checks their values."""
    if X is None:
        raise TypeError("X must hold series, got None")
    if isinstance(X, Dataset):
        raise TypeError("X must hold series, got a Dataset; pass its X")
    blocks, names = _split(X)
    if channel_names is not None:
        names = _given_names(channel_names, names)
    return _core.Collection(blocks, labels, names, series_ids(X))


def warn_if_transposed(X: Any, data: _core.Collection) -> None:
    """Warns of very many short channels, unless a file vouches for them."""
    channels, length = data.channels, max(data.lengths)
    first = next(iter(X)) if is_list(X) else None
    known = has_axes(X, of_many=True) or has_axes(first, of_many=False)
    if channels >= _LOPSIDED * length and not known:
        axes = (
            "a DataFrame's rows are time points and its columns are channels"
            if hasattr(X, "columns") or hasattr(first, "columns")
            else "the axes of an array are (series, channels, time)"
        )
        warn(
            f"X has {channels} channels of {length} time point(s), so it may be transposed: "
            f"{axes}. If it is right, naming the channels with channel_names= ends this warning"
        )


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
    ids, names = data.ids, data.channel_names
    channel = names[0] if names and channels == 1 else names

    def describe(array: Floats, axes: tuple[str, ...], series: str | list[str] | None) -> Floats:
        plain = not (ids or names or channels > 1)
        return array if plain else named(array, axes, {SERIES: series, CHANNEL: channel})

    if len(set(lengths)) == 1:
        return describe(values.reshape(len(lengths), *shape), (SERIES, *axes), ids)
    parts = enumerate(np.split(values, np.cumsum(lengths[:-1]) * channels))
    return [describe(part.reshape(shape), axes, ids[row] if ids else None) for row, part in parts]


def _reduce(data: _core.Collection) -> tuple[Any, ...]:
    """Lets an explanation be pickled with its series."""
    classes, indices = data.labels or ([], [])
    labels = [classes[index] for index in indices] or None
    blocks = _blocks(list(from_collection(data)))
    return _core.Collection, (blocks, labels, data.channel_names, data.ids)


copyreg.pickle(_core.Collection, _reduce)


def time_columns(X: SeriesLike) -> list[str] | None:
    """The column names of a DataFrame that has a column for each time point."""
    return _text_columns(X) if is_frame(X) and not (is_long(X) or is_nested(X)) else None


def _text_columns(frame: Any) -> list[str] | None:
    names = list(frame.columns)
    return names if all(isinstance(name, str) for name in names) else None


def _frame_series(frame: Any) -> list[Any]:
    """Splits a DataFrame that has a column for each channel."""
    if not is_long(frame):
        return [list(cells) for cells in frame.itertuples(index=False)]
    if not frame.index.is_unique:
        raise ValueError("X has two index levels, (series, time), but some pairs are repeated")
    groups = frame.groupby(level=0, sort=False, observed=True, dropna=False)
    return [_floats(series.sort_index(), "X").T for _, series in groups]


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
