"""The stratified sample of a Dask array, which is the only part of it that the caller holds."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import dask.array as da
import numpy as np
from dask.base import compute
from dask.delayed import delayed
from numpy.typing import ArrayLike, NDArray

from ps2c import _core, _labels, _settings
from ps2c._base import PS2CEstimator


@dataclass
class Sample:
    """Series with their labels and their rows among all, and how many each label has in all."""

    X: NDArray[Any]
    y: NDArray[Any]
    rows: list[int]
    sizes: dict[str, int]


def partitions(X: da.Array, y: ArrayLike) -> list[tuple[Any, Any]]:
    """The delayed series and labels of each partition."""
    lazy: Any = y if isinstance(y, da.Array) else None
    shape = np.shape(y)
    if np.isnan([*X.shape, *shape]).any():
        raise ValueError("the sizes of the chunks are unknown; call compute_chunk_sizes() first")
    if shape != (len(X),):
        raise ValueError(f"y must have a label for each of {len(X)} series, got the shape {shape}")
    if len(X) == 0:
        raise ValueError(f"X has no series (shape={X.shape})")
    whole = X.rechunk(dict.fromkeys(range(1, X.ndim), -1))
    if lazy is None:
        classes, _ = _labels.encode(y)
        parts = np.split(np.asarray(y, classes.dtype), np.cumsum(X.chunks[0][:-1], dtype=int))
        labels = [delayed(part, traverse=False) for part in parts]
    else:
        labels = list(lazy.rechunk(X.chunks[:1]).to_delayed())
    pairs = zip(whole.to_delayed().ravel(), labels, X.chunks[0], strict=True)
    return [(series, own) for series, own, size in pairs if size]


def draw(estimator: PS2CEstimator, parts: list[tuple[Any, Any]], values: int) -> Sample:
    """Counts the labels of every partition, and then fetches the series that the core picks."""
    counts = compute(*(delayed(_count)(labels) for _, labels in parts))
    sizes: Counter[str] = Counter()
    for own in counts:
        sizes.update(own)
    settings = _settings.to_settings(estimator._parameters())
    places = _core.sample_places(str(estimator.preset), settings, sizes, values)
    before: Counter[str] = Counter()
    tasks = []
    for (series, labels), own in zip(parts, counts, strict=True):
        wanted = {}
        for label, count in own.items():
            ends = np.searchsorted(places[label], [before[label], before[label] + count])
            wanted[label] = [place - before[label] for place in places[label][slice(*ends)]]
        if any(wanted.values()):
            tasks.append(delayed(_pick)(series, labels, wanted, before.total()))
        before.update(own)
    X, y, rows = zip(*compute(*tasks), strict=True)
    join = np.ma.concatenate if any(map(np.ma.isMaskedArray, X)) else np.concatenate
    return Sample(join(X), np.concatenate(y), np.concatenate(rows).tolist(), dict(sizes))


def _count(labels: NDArray[Any]) -> dict[str, int]:
    return dict(Counter(_labels.encode(labels)[1]))


def _pick(
    series: NDArray[Any], labels: NDArray[Any], wanted: dict[str, list[int]], first: int
) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.intp]]:
    texts = np.array(_labels.encode(labels)[1], dtype=object)
    each = [np.flatnonzero(texts == label)[places] for label, places in wanted.items()]
    rows = np.sort(np.concatenate(each))
    return series[rows], labels[rows], first + rows
