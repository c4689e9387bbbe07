"""Fitting, prediction, transformation and parameter search on Dask. It needs the ``dask`` extra.

The functions take a Dask array ``(series, time)`` or ``(series, channels, time)``. Those that apply
a fitted estimator return a lazy Dask array with the same partitions of series.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from typing import Any

import joblib
import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ps2c import PS2CClassifier, PS2CRegressor, PS2CTransformer, _labels, _settings
from ps2c._base import PS2CEstimator, Self
from ps2c._series import to_collection

try:
    import dask.array as da
    from dask.delayed import delayed
    from distributed import Client, Future

    from ps2c import _dask_sample, _dask_sums
    from ps2c._dask_partitions import Partitions
except ImportError as error:
    raise ImportError("ps2c.dask needs Dask: pip install 'dask[array,distributed]'") from error

__all__ = ["Backend", "decision_function", "fit", "predict", "predict_proba", "transform"]


def fit(
    estimator: Self, X: da.Array, y: ArrayLike, *, channel_names: Sequence[str] | None = None
) -> Self:
    """Fits ``estimator`` to a dataset that is too large for one process's memory.

    The calling process finds the shapelets in a stratified sample of about 2,000 series. The
    workers then accumulate sufficient statistics of the features of every partition. The head (the
    classifier or regressor on the features) is solved from those statistics, so it must be linear.

    Parameters
    ----------
    estimator : PS2CClassifier, PS2CRegressor or PS2CTransformer
        The estimator to fit. An error leaves it unchanged.
    X : Dask array
        With the axes ``(series, time)`` or ``(series, channels, time)``.
    y : Dask array or array-like
        The label or the target of each series.
    channel_names : list of str, default=None
        The name of each channel.

    Returns
    -------
    estimator
        The same estimator, fitted.

    Examples
    --------
    >>> X = da.from_array(np.sin(np.arange(60) / np.linspace(1, 4, 40)[:, None]), (20, -1))
    >>> model = ps2c.dask.fit(ps2c.PS2CClassifier(shapelets=16), X, np.arange(40) // 20)
    >>> model.n_shapelets_
    16
    """
    if not isinstance(estimator, PS2CEstimator):
        kind = type(estimator).__name__
        raise TypeError(
            f"estimator must be a PS2CClassifier, a PS2CRegressor or a PS2CTransformer, got {kind}"
        )
    _check_series(X)
    encode = estimator._encode
    if isinstance(estimator, PS2CTransformer) and _labels.is_continuous(y):
        encode = PS2CRegressor._encode
    parts = Partitions(X, y, encode)
    sample = _dask_sample.draw(estimator, parts)
    fitted = copy.copy(estimator).fit(sample.X, sample.y, channel_names=channel_names)
    if len(sample.rows) < len(X):
        threads = _settings.threads(fitted.n_jobs)
        sums = _dask_sums.total(fitted._model, sample.sizes, parts, threads)
        model = sums.finish(
            to_collection(sample.X, encode(sample.y)[1], channel_names), sample.rows, threads
        )
        classes = getattr(fitted, "classes_", np.empty(0))
        fitted._adopt(model)
        fitted._adopt_answers(model, classes, _labels.spell(classes))
    estimator.__dict__ = fitted.__dict__
    return estimator


def predict(model: PS2CClassifier | PS2CRegressor, X: da.Array) -> da.Array:
    """The label or the predicted value of each series.

    Parameters
    ----------
    model : PS2CClassifier or PS2CRegressor
        A fitted estimator.
    X : Dask array
        With the axes ``(series, time)`` or ``(series, channels, time)``.

    Returns
    -------
    Dask array
        A lazy array, partitioned by series in the same way as ``X``.

    Examples
    --------
    >>> X = da.from_array(np.sin(np.arange(60) / np.linspace(1, 4, 40)[:, None]), (20, -1))
    >>> model = ps2c.dask.fit(ps2c.PS2CClassifier(shapelets=16), X, np.arange(40) // 20)
    >>> ps2c.dask.predict(model, X).shape
    (40,)
    """
    if isinstance(model, PS2CRegressor):
        _check(model, PS2CRegressor)
        return _map(model, "predict", X, (), np.float64)
    _check(model, PS2CClassifier)
    return _map(model, "predict", X, (), model.classes_.dtype)


def predict_proba(model: PS2CClassifier, X: da.Array) -> da.Array:
    """The probability of each of ``model.classes_``, in a row for each series.

    Parameters
    ----------
    model : PS2CClassifier
        A fitted estimator.
    X : Dask array
        With the axes ``(series, time)`` or ``(series, channels, time)``.

    Returns
    -------
    Dask array
        A lazy array, partitioned by series in the same way as ``X``.

    Examples
    --------
    >>> X = da.from_array(np.sin(np.arange(60) / np.linspace(1, 4, 40)[:, None]), (20, -1))
    >>> model = ps2c.dask.fit(ps2c.PS2CClassifier(shapelets=16), X, np.arange(40) // 20)
    >>> ps2c.dask.predict_proba(model, X).shape
    (40, 2)
    """
    _check(model, PS2CClassifier)
    return _map(model, "predict_proba", X, (len(model.classes_),), np.float64)


def decision_function(model: PS2CClassifier, X: da.Array) -> da.Array:
    """The scores of :meth:`PS2CClassifier.decision_function`.

    Parameters
    ----------
    model : PS2CClassifier
        A fitted estimator.
    X : Dask array
        With the axes ``(series, time)`` or ``(series, channels, time)``.

    Returns
    -------
    Dask array
        A lazy array, partitioned by series in the same way as ``X``.

    Examples
    --------
    >>> X = da.from_array(np.sin(np.arange(60) / np.linspace(1, 4, 40)[:, None]), (20, -1))
    >>> model = ps2c.dask.fit(ps2c.PS2CClassifier(shapelets=16), X, np.arange(40) // 20)
    >>> ps2c.dask.decision_function(model, X).shape
    (40,)
    """
    _check(model, PS2CClassifier)
    classes = len(model.classes_)
    return _map(model, "decision_function", X, () if classes == 2 else (classes,), np.float64)


def transform(model: PS2CTransformer, X: da.Array) -> da.Array:
    """The features of each series.

    Parameters
    ----------
    model : PS2CTransformer
        A fitted estimator.
    X : Dask array
        With the axes ``(series, time)`` or ``(series, channels, time)``.

    Returns
    -------
    Dask array
        A lazy array, partitioned by series in the same way as ``X``.

    Examples
    --------
    >>> X = da.from_array(np.sin(np.arange(60) / np.linspace(1, 4, 40)[:, None]), (20, -1))
    >>> model = ps2c.dask.fit(ps2c.PS2CTransformer(shapelets=16), X, np.arange(40) // 20)
    >>> len(ps2c.dask.transform(model, X))
    40
    """
    _check(model, PS2CTransformer)
    return _map(model, "transform", X, (len(model.get_feature_names_out()),), np.float32)


def _check(model: PS2CEstimator, kind: type[PS2CEstimator]) -> None:
    if not isinstance(model, kind):
        raise TypeError(f"model must be a {kind.__name__}, got {type(model).__name__}")
    model._fitted()


def _check_series(X: da.Array) -> None:
    if not isinstance(X, da.Array):
        raise TypeError(f"X must be a Dask array, got {type(X).__name__}")
    if X.ndim not in (2, 3):
        raise ValueError(
            f"X must have the axes (series, time) or (series, channels, time), got {X.shape}"
        )


def _map(
    model: PS2CEstimator, method: str, X: da.Array, row: tuple[int, ...], dtype: DTypeLike
) -> da.Array:
    """Calls a method on each partition. ``row`` is the shape of one series' result."""
    _check_series(X)
    # The model is one task of the graph, not scattered data, so the scheduler can send it again
    # when a worker is lost. It is copied so that a later fit leaves this result alone.
    shared = delayed(copy.copy(model), traverse=False)
    empty = np.empty((0, *row), dtype)
    result: da.Array = da.blockwise(
        _call,
        "sc" if row else "s",
        *(X, "skt" if X.ndim == 3 else "st"),
        *(shared, None),
        *(method, None),
        new_axes={"c": row[0]} if row else None,
        # Partitions along channels or time are joined, since a series is needed whole.
        concatenate=True,
        meta=empty,
        token=f"ps2c-{method}",
        empty=empty,
    )
    return result


def _call(
    block: NDArray[Any], model: PS2CEstimator, method: str, empty: NDArray[Any]
) -> NDArray[Any]:
    return np.asarray(getattr(model, method)(block)) if len(block) else empty


class Backend(joblib.ParallelBackendBase):
    """A joblib backend that submits each job to a Dask cluster, and survives a lost worker.

    joblib's own "dask" backend scatters the jobs' data to workers, and Dask cannot rebuild
    scattered data. Here the data travels with each job, so the scheduler can run it again.

    Use it as ``with joblib.parallel_config(backend=Backend(client)): search.fit(X, y)``.
    """

    default_n_jobs = -1
    supports_retrieve_callback = True

    def __init__(self, client: Client) -> None:
        super().__init__(nesting_level=0)
        self._client = client
        self._pending: set[Future[Any]] = set()

    def effective_n_jobs(self, n_jobs: int | None) -> int:
        """The cluster's threads, unless ``n_jobs`` is 1, which joblib runs in this process."""
        return 1 if n_jobs == 1 else max(2, sum(self._client.nthreads().values()))

    def submit(
        self, func: Callable[[], Any], callback: Callable[[Future[Any]], None]
    ) -> Future[Any]:
        """Starts a job."""
        future: Future[Any] = self._client.submit(func, pure=False)
        self._pending.add(future)
        future.add_done_callback(callback)
        return future

    def retrieve_result_callback(self, future: Future[Any]) -> Any:
        """A finished job's result, or its exception."""
        self._pending.discard(future)
        return future.result()

    def abort_everything(self, ensure_ready: bool = True) -> None:
        """Cancels the jobs that have not finished."""
        pending, self._pending = self._pending, set()
        self._client.cancel(list(pending))
