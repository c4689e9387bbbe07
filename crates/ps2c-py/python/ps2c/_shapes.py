"""Warnings of arrays whose axes seem to be in the wrong order."""

from typing import Any

import numpy as np

from ps2c import _core
from ps2c._forms import is_list
from ps2c._named import has_axes
from ps2c._warnings import warn

# Unnamed channels that outnumber the time points by this factor are probably time points.
_LOPSIDED = 4
# So are as many, if the squared steps from one to the next are below this share of those in time.
_SMOOTHER = 0.6
_SAMPLE_SERIES = 64


def warn_if_transposed(X: Any, data: _core.Collection) -> None:
    """Warns of channels that look like time points, unless a file vouches for them."""
    channels, length = data.channels, max(data.lengths)
    first = next(iter(X)) if is_list(X) else None
    if has_axes(X, of_many=True) or has_axes(first, of_many=False):
        return
    smooth = channels >= max(length, 8) and _is_smoother_across_channels(X)
    if channels >= _LOPSIDED * length or smooth:
        axes = (
            "a DataFrame's rows are time points and its columns are channels"
            if hasattr(X, "columns") or hasattr(first, "columns")
            else "the axes of an array are (series, channels, time)"
        )
        why = ", and is smoother across its channels than in time" if smooth else ""
        warn(
            f"X has {channels} channels of {length} time point(s){why}, so it may be transposed: "
            f"{axes}. If the axes are correct, pass channel_names= to silence this warning"
        )


def _is_smoother_across_channels(X: Any) -> bool:
    if not (isinstance(X, np.ndarray) and X.ndim == 3 and X.shape[2] > 1):
        return False
    sample = np.nan_to_num(np.asarray(X[:: len(X) // _SAMPLE_SERIES + 1], np.float64))
    with np.errstate(all="ignore"):
        across, along = (np.mean(np.diff(sample, axis=axis) ** 2) for axis in (1, 2))
    return bool(across < _SMOOTHER * along)


def warn_if_one_recording(X: Any, data: _core.Collection, model: _core.Model) -> None:
    """Warns of one recording with a row for each time point, which is read as many short series."""
    lengths = data.lengths
    if max(lengths) * _LOPSIDED <= model.min_length <= 2 * len(lengths) and not is_list(X):
        warn(
            f"X has the shape {tuple(np.shape(X))}, which is {len(lengths)} series of "
            f"{max(lengths)} point(s), but the model was fitted to series of at least "
            f"{model.min_length} points. If X is one recording, pass np.asarray(X).T[None]"
        )
