"""Brings every accepted form of ``X`` to blocks with the axes series, channel and time."""

import copyreg
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import check_array

from ps2c import _core

Floats: TypeAlias = NDArray[np.float64]
SeriesLike: TypeAlias = ArrayLike | Sequence[ArrayLike]


def to_collection(X: SeriesLike, labels: list[str] | None = None) -> _core.Collection:
    """Copies the series into the core, which checks their values."""
    if X is None:
        raise TypeError("X must hold series, got None")
    if _is_frame(X) and (_is_long(X) or _is_nested(X)):
        return _core.Collection(_blocks(_frame_series(X)), labels, _text_columns(X))
    if _is_list(X):
        return _core.Collection(_blocks(list(X)), labels, None)  # type: ignore[arg-type]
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
    return _core.Collection([array if array.ndim == 3 else array[:, None, :]], labels, None)


def from_collection(data: _core.Collection) -> Floats | list[Floats]:
    """One array if the lengths are equal, or else a list. A lone channel gets no axis."""
    values, lengths, channels = data.values(), data.lengths, data.channels
    shape = (channels, -1) if channels > 1 else (-1,)
    if len(set(lengths)) == 1:
        return values.reshape(len(lengths), *shape)
    return [part.reshape(shape) for part in np.split(values, np.cumsum(lengths[:-1]) * channels)]


def _reduce(data: _core.Collection) -> tuple[Any, ...]:
    """Lets an explanation be pickled with its series."""
    classes, indices = data.labels or ([], [])
    labels = [classes[index] for index in indices] or None
    return _core.Collection, (_blocks(list(from_collection(data))), labels, data.channel_names)


copyreg.pickle(_core.Collection, _reduce)


def time_columns(X: SeriesLike) -> list[str] | None:
    """The column names of a DataFrame that has a column for each time point."""
    return _text_columns(X) if _is_frame(X) and not (_is_long(X) or _is_nested(X)) else None


def _is_list(X: Any) -> bool:
    return isinstance(X, list | tuple) or (getattr(X, "dtype", None) == "O" and X.ndim == 1)


def _is_frame(X: object) -> bool:
    return hasattr(X, "columns") and hasattr(X, "iloc")


def _is_long(frame: Any) -> bool:
    return bool(frame.index.nlevels == 2)


def _is_nested(frame: Any) -> bool:
    return bool(frame.size) and np.ndim(frame.iloc[0, 0]) == 1


def _text_columns(frame: Any) -> list[str] | None:
    names = list(frame.columns)
    return names if all(isinstance(name, str) for name in names) else None


def _frame_series(frame: Any) -> list[Any]:
    """Splits a DataFrame that has a column for each channel."""
    if not _is_long(frame):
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
        blocks.append(np.atleast_2d(array)[None])
    return blocks


def _floats(values: Any, name: str) -> Floats:
    """Any real dtype as aligned float64, with NaN for what is masked or missing."""
    if isinstance(values, list | tuple) or np.isscalar(values) or values is None:
        masked = isinstance(values, list | tuple) and any(map(np.ma.isMaskedArray, values))
        values = np.ma.array(values) if masked else np.asarray(values)
    dtypes = values.dtypes if _is_frame(values) else [getattr(values, "dtype", None)]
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
