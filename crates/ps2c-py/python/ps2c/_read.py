"""The file readers."""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ps2c import _core, _labels
from ps2c._base import PS2CEstimator
from ps2c._dataset import Dataset
from ps2c._docs import entries, shorten_signature
from ps2c._series import from_collection
from ps2c._source import Columns, Path, give, to_input

# Of pandas or of polars, neither of which is imported.
DataFrame: TypeAlias = Any


def read(
    path: Path | Sequence[Path] | Any,
    *,
    format: str | None = None,
    label: str | int | None = None,
    target: str | int | ArrayLike | None = None,
    id: Columns | None = None,
    time: Columns | None = None,
    axis: str | int | None = None,
    channel_key: Columns | None = None,
    channels: Columns = (),
    ignore: Columns = (),
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    skip: int | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    time_unit: str | None = None,
    missing: str | float | Sequence[str | float] | None = None,
    bad_lines: str | None = None,
    default_label: str | int | None = None,
    group: str | int | None = None,
    sample_weight: str | int | None = None,
    names: str | None = None,
    labels: Path | DataFrame | ArrayLike | None = None,
    columns: str | Mapping[str, str | int] | None = None,
    sheet: str | None = None,
    join: bool | None = None,
    rate: float | None = None,
    segment: str | int | None = None,
    hop: str | int | None = None,
    events: bool | None = None,
    anchor: str | int | None = None,
    target_at: str | None = None,
    unlabelled: str | int | Sequence[str | int] | None = None,
    relabel: str | Mapping[Any, Any] | None = None,
    classes: str | int | Sequence[str | int] | None = None,
    groups: ArrayLike | None = None,
    channel_names: Sequence[str] | None = None,
    text_labels: bool = False,
    model: PS2CEstimator | None = None,
) -> Dataset:
    """Reads series or recordings from files, folders, frames or arrays, and segments them.

    A file may be CSV, ``.xlsx``, Parquet, UCR text, ``.ts`` or ARFF; WAV, FLAC, Ogg Vorbis or MP3;
    or WFDB, EDF, BDF, MAT or Edge Impulse's JSON.

    Settings that you do not give are inferred from the content. An ambiguous file raises an error
    that names the setting to give. Anything that was inferred, dropped or imputed is reported as a
    :class:`ReadWarning`, and kept in the result's ``notes``. To prevent leakage, a channel that
    duplicates the labels or the target is dropped, unless ``channels`` names it.

    Specify a column by its name. A number, such as ``3`` or ``"3"``, means the column of that name
    if there is one, and otherwise a position, counted from 1. Give several columns as a list.

    Parameters
    ----------
    path : path, DataFrame, array, or a list or a dict of them
        Files or folders; pandas or polars frames, each read as its CSV would be; or arrays
        ``(time,)`` or ``(channels, time)``, each of which is one recording. The recordings of a
        list are named ``"0"``, ``"1"`` and so on, and those of a dict by their keys.
    {settings}
    groups : array-like, default=None
        For recordings in memory: the group of each, such as its subject.
    channel_names : list of str, default=None
        For arrays: the name of each channel.
    text_labels : bool, default=False
        Keep labels as text. Otherwise they become integers, floats or booleans if the conversion is
        lossless.
    model : estimator, default=None
        The fitted estimator that will receive the series. They are read with the settings of its
        training data, resampled to its sampling rate, and cut from start to end into segments
        (windows) as in training.

    Returns
    -------
    Dataset
        The series, which unpack as ``X, y``.

    Examples
    --------
    >>> signal = np.sin(np.arange(1000) / 3)
    >>> spans = pd.DataFrame({"start": [0, 6], "end": [6, 10], "label": ["rest", "walk"]})
    >>> X, y = ps2c.read(signal, rate=100, segment="2s", labels=spans)
    >>> X.shape, y.tolist()
    ((5, 200), ['rest', 'rest', 'rest', 'walk', 'walk'])
    """
    keywords = {k: v for k, v in locals().items() if k not in ("path", "text_labels", "model")}
    if model is not None and not isinstance(model, PS2CEstimator):
        raise TypeError(
            f"model must be a PS2CClassifier, a PS2CRegressor or a PS2CTransformer, got {model!r}"
        )
    given = to_input(path, keywords)
    data, notes = _core.read(given, None if model is None else model._fitted())
    y = _array(data.targets)
    if found := data.labels:
        text_labels = text_labels or isinstance(getattr(model, "classes_", [0])[0], str)
        y = _labels.restore(found[0], text_labels)[found[1]]
    if model is not None and (caution := model._unmatched(data)):
        first = given[0][0]
        notes.append((first[0] if isinstance(first, tuple) else str(first), caution))
    return Dataset(
        _source=(path, keywords) if events and model is None else None,
        _has_targets=data.targets is not None,
        X=from_collection(data),
        y=y,
        ids=data.ids,
        channel_names=data.channel_names,
        units=data.channel_units or None,
        groups=_array(data.groups or data.units),
        sample_weight=_array(data.weights),
        rate=data.rate,
        axis=_array(data.axis),
        spans=_array([place[1:3] for place in data.places or []] or None),
        notes=give(notes),
    )


_IN_MEMORY = {
    "labels": " It may be a frame, or a frame for each recording. For recordings in memory it may "
    "also hold a label for each recording, or an array with a label for each time point.",
    "target": " For recordings in memory it may also hold a target for each recording, or an "
    "array with a target for each time point.",
}
_SETTINGS = entries(read, [(n, text + _IN_MEMORY.get(n, "")) for n, _, text in _core.SETTINGS])
read.__doc__ = inspect.cleandoc(read.__doc__ or "").replace("{settings}", _SETTINGS)
shorten_signature(read)


def _array(values: list[Any] | None) -> NDArray[Any] | None:
    return None if values is None else np.array(values)
