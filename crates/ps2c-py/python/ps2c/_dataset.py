"""What files or a frame hold."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dataset:
    """The result of :func:`read`. It unpacks as ``X, y``, and :func:`evaluate` accepts it.

    Attributes
    ----------
    X : ndarray or list of ndarray
        ``(series, time)`` for univariate data and ``(series, channels, time)`` for multivariate
        data. If the lengths differ, a list with an array for each series. The arrays carry the
        metadata below, except the labels and weights, to the estimators. ``np.asarray`` drops that
        metadata.
    y : ndarray or None
        The labels or the targets, if there are any. Series without a target are left out, unless
        they are read with ``model=``, in which case their target is NaN.
    ids : list of str or None
        The id of each series, if there are ids.
    channel_names : list of str or None
        The name of each channel, if they have names.
    units : list of str or None
        The unit of each channel, if the file gives any. An unknown unit is an empty string.
    groups : ndarray of str or None
        The cross-validation group of each series. Segments (windows) without groups are grouped by
        recording or, where a class has only one recording, into five time blocks.
    sample_weight : ndarray or None
        The weight of each series, if there are weights.
    rate : float or None
        The sampling rate in hertz, if known.
    axis : ndarray or None
        The coordinate of each point, such as its wavelength, if the file gives one.
    spans : ndarray or None
        The start and the exclusive end of each segment, as positions in its recording.
    notes : list of str
        Notes on what the reader inferred, dropped or imputed. Each note is also issued as a
        :class:`ReadWarning`.

    Examples
    --------
    >>> data = ps2c.read(np.ones((3, 500)), rate=50, segment="2s")
    >>> data.X.shape, data.rate, data.spans[1].tolist()
    ((5, 3, 100), 50.0, [100, 200])
    """

    X: NDArray[np.float64] | list[NDArray[np.float64]]
    y: NDArray[Any] | None = None
    ids: list[str] | None = None
    channel_names: list[str] | None = None
    units: list[str] | None = None
    groups: NDArray[np.str_] | None = None
    sample_weight: NDArray[np.float64] | None = None
    rate: float | None = None
    axis: NDArray[np.float64] | None = None
    spans: NDArray[np.int_] | None = None
    notes: list[str] = field(default_factory=list)
    # For events: what was read, since a detector is scored on whole recordings and not on `X`.
    _source: tuple[Any, dict[str, Any]] | None = None
    _has_targets: bool = False

    def __iter__(self) -> Iterator[Any]:
        return iter((self.X, self.y))

    def __repr__(self) -> str:
        labels = "no labels" if self.y is None else f"{len(np.unique(self.y))} classes"
        if self._has_targets:
            labels = "regression targets"
        channels = f", channels {self.channel_names}" if self.channel_names else ""
        return f"<Dataset of {len(self.X)} series, {labels}{channels}>"
