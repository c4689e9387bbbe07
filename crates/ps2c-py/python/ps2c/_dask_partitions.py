"""Work on the partitions of a Dask array, where they are made."""

from collections.abc import Callable, Iterable
from types import SimpleNamespace
from typing import Any

import dask.array as da
import numpy as np
from dask.base import compute
from dask.delayed import delayed
from numpy.typing import ArrayLike, NDArray

from ps2c._series import Answers

# Takes a partition's number, series and labels, and what all the partitions share.
Work = Callable[[int, NDArray[Any], NDArray[Any], Any], Any]
# An estimator's way from ``y`` to its classes, and to what the core is told of each series.
Encode = Callable[[ArrayLike], tuple[NDArray[Any], Answers]]


class Partitions:
    """Whole series with their labels. ``numbers`` are the partitions that have any."""

    def __init__(self, X: da.Array, y: ArrayLike, encode: Encode) -> None:
        shape = np.shape(y)
        if np.isnan([*X.shape, *shape]).any():
            raise ValueError(
                "the sizes of the chunks are unknown; call compute_chunk_sizes() first"
            )
        if shape != (len(X),):
            raise ValueError(f"y must have a label for each of {len(X)} series, got {shape}")
        if len(X) == 0:
            raise ValueError(f"X has no series (shape={X.shape})")
        self.encode = encode
        self.X = X.rechunk(dict.fromkeys(range(1, X.ndim), -1))
        if isinstance(y, da.Array):
            self.y = y.rechunk(X.chunks[:1])
        else:
            self.y = da.from_array(np.asarray(y, encode(y)[0].dtype), X.chunks[:1])
        self.numbers = [number for number, size in enumerate(X.chunks[0]) if size]

    def compute(self, tasks: Iterable[Any], **keywords: Any) -> Any:
        """Runs them with the retries that the arrays were annotated with, which fusing loses."""
        layers = [*self.X.dask.layers.values(), *self.y.dask.layers.values()]
        retries = [(layer.annotations or {}).get("retries") for layer in layers]
        most = max((count for count in retries if isinstance(count, int)), default=0)
        return compute(*tasks, retries=most, **keywords)

    def tasks(self, work: Work, shared: Any, numbers: Iterable[int]) -> list[Any]:
        """A delayed call of ``work`` for each of these partitions.

        Dask fuses a blockwise step with the one that makes its input, so no series travels. What is
        shared is one task of the graph, so the scheduler can send it again to a new worker.
        """
        axes = "sct"[: self.X.ndim]
        calls = da.blockwise(
            _call,
            axes,
            *(self.X, axes),
            *(self.y, "s"),
            *(da.arange(self.X.numblocks[0], chunks=1), "s"),
            *(delayed(SimpleNamespace(work=work, shared=shared), traverse=False), None),
            align_arrays=False,
            meta=np.empty((0,) * len(axes), object),
            token="ps2c-fit",
        )
        every = calls.to_delayed().ravel()
        return [every[number] for number in numbers]


def _call(X: NDArray[Any], y: NDArray[Any], number: NDArray[Any], job: SimpleNamespace) -> Any:
    return job.work(int(number[0]), X, y, job.shared)
