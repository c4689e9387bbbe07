"""The stratified sample of a Dask array, which is the only part of it that the caller holds."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from dask.delayed import delayed
from numpy.typing import NDArray
from sklearn.base import is_regressor

from ps2c import _core, _settings
from ps2c._base import PS2CEstimator
from ps2c._dask_partitions import Encode, Partitions


@dataclass
class Sample:
    """Series with their labels and their rows among all, and how many each label has in all."""

    X: NDArray[Any]
    y: NDArray[Any]
    rows: list[int]
    sizes: dict[str, int]


def draw(estimator: PS2CEstimator, parts: Partitions) -> Sample:
    """Counts the labels of every partition, and then fetches the series that the core picks."""
    labels = parts.y.to_delayed()
    counts = parts.compute(
        delayed(_count)(labels[number], parts.encode) for number in parts.numbers
    )
    sizes: Counter[str] = Counter()
    for own in counts:
        sizes.update(own)
    settings, values = _settings.to_settings(estimator._parameters()), math.prod(parts.X.shape[1:])
    if is_regressor(estimator):
        settings.append(("head", "ridge"))
    places = _core.sample_places(str(estimator.preset), settings, sizes, values)

    before: Counter[str] = Counter()
    orders = {}
    for number, own in zip(parts.numbers, counts, strict=True):
        wanted = {}
        for label, count in own.items():
            ends = np.searchsorted(places[label], [before[label], before[label] + count])
            if chosen := places[label][slice(*ends)]:
                wanted[label] = [place - before[label] for place in chosen]
        if wanted:
            orders[number] = wanted, before.total()
        before.update(own)
    X, y, rows = zip(
        *parts.compute(parts.tasks(_pick, (orders, parts.encode), orders)), strict=True
    )
    join = np.ma.concatenate if any(map(np.ma.isMaskedArray, X)) else np.concatenate
    return Sample(join(X), np.concatenate(y), np.concatenate(rows).tolist(), dict(sizes))


def _strata(labels: NDArray[Any], encode: Encode) -> list[str]:
    """To the sample, all series with targets have one label."""
    answers = encode(labels)[1]
    return answers if isinstance(answers, list) else ["target"] * len(answers)


def _count(labels: NDArray[Any], encode: Encode) -> dict[str, int]:
    return dict(Counter(_strata(labels, encode)))


def _pick(
    number: int,
    series: NDArray[Any],
    labels: NDArray[Any],
    shared: tuple[dict[int, tuple[dict[str, list[int]], int]], Encode],
) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.intp]]:
    """An order has places among each label's series, and the row of the partition's first."""
    orders, encode = shared
    wanted, first = orders[number]
    texts = np.array(_strata(labels, encode), dtype=object)
    each = [np.flatnonzero(texts == label)[places] for label, places in wanted.items()]
    rows = np.sort(np.concatenate(each))
    return series[rows], labels[rows], first + rows
