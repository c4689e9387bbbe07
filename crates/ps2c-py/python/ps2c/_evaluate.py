"""Cross-validation, or a training set and a test set, in one call."""

from __future__ import annotations

import json
import operator
from collections.abc import Iterable
from numbers import Integral
from typing import Any

from numpy.typing import ArrayLike, NDArray
from sklearn.base import is_classifier, is_regressor

from ps2c import _answers, _arrays, _core, _labels, _settings, _source
from ps2c._dataset import Dataset
from ps2c._docs import shorten_signature
from ps2c._evaluation import Evaluation, to_table
from ps2c._frames import time_points
from ps2c._ids import refuse_misaligned
from ps2c._learner import Learner
from ps2c._parameters import Parameters
from ps2c._series import how_read, to_collection

# Far more than the core accepts, so that it words the refusal.
_MAX_RESAMPLES = 100_000


def evaluate(
    data: Any,
    y: ArrayLike | None = None,
    *,
    groups: ArrayLike | None = None,
    estimator: Any = None,
    folds: int | None = None,
    blocks: bool = False,
    test: Any = None,
    resamples: int | str | Iterable[int] | None = None,
    interval: float | None = None,
    smooth: bool = False,
    threshold: float | None = None,
    reject: _answers.Label | None = None,
    tolerance: str | int | None = None,
    **keywords: Any,
) -> Evaluation:
    """Cross-validates as ``ps2c evaluate`` does, with no group on both sides of a split.

    Parameters
    ----------
    data : array, Dataset, or what :func:`read` takes
        If ``y`` is given, series in any form that ``fit`` takes. Otherwise a :class:`Dataset`, or
        files or recordings to be read with the ``keywords``. A folder with a training file and a
        test file is scored on that train/test split, unless you give ``folds``.
    y : array-like of shape (series,), default=None
        The class labels or the regression targets. The task is regression if ``estimator`` is a
        regressor or, with no estimator, if ``y`` has non-integer values.
    groups : array-like, default=None
        The group, such as the subject, of each series or of each recording in memory. Whole groups
        are held out.
    estimator : estimator, default=None
        A PS2C estimator gives the parameters, the seed and the number of threads. Any other
        scikit-learn estimator, such as a pipeline, is cloned and scored on the folds of seed 0.
    folds : int, default=None
        The number of folds. None means 5.
    blocks : bool, default=False
        Hold out contiguous time blocks. Use this option when the rows are in time order.
    test : Dataset, (X, y), path or DataFrame, default=None
        A test set. The model is then fitted to all of ``data``, with no folds.
    resamples : int, str or list of int, default=None
        The resamples of a train/test split to run, as ``range(5)``, ``"0-4"`` or a count such as 5.
        Resample 0 is the original split, and the others are the stratified resamples used in
        published benchmark tables.
    interval : float, default=None
        For regression: the nominal coverage of the prediction intervals. Their actual coverage is
        then measured.
    smooth : bool, default=False
        Smooth the labels of segments, as :meth:`PS2CClassifier.timeline` does.
    threshold : float, default=None
        The minimum score of a detection, or the probability below which ``reject`` applies.
    reject : str or number, default=None
        The label for rejected predictions, as in :meth:`PS2CClassifier.predict`.
    tolerance : str or int, default=None
        For events: how far a detection may lie from a true event, such as ``"150ms"`` or 20 points.
        None means a quarter of the segment (window) length.
    **keywords : dict
        Keyword arguments of :func:`read`. If ``y`` is given, only the segmentation keywords, such
        as ``segment``, and an array as ``sample_weight`` are accepted.

    Returns
    -------
    Evaluation
        The scores. A notebook shows it as the report.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> model = ps2c.PS2CRegressor(shapelets=32)
    >>> scores = ps2c.evaluate(X, periods, groups=np.arange(40) % 8, estimator=model)
    >>> scores["held_out"], scores["r2"] > 0.5
    ('groups', True)
    """
    is_own = estimator is None or isinstance(estimator, Parameters)
    if not (is_own or hasattr(estimator, "predict")) or isinstance(estimator, type):
        raise TypeError(f"estimator must be a classifier or a regressor, got {estimator!r}")
    own = estimator if isinstance(estimator, Parameters) else Parameters()
    if known := sorted(keywords.keys() & (own._parameters().keys() | {"seed"})):
        raise TypeError(f"give {known[0]!r} through estimator=, such as a PS2CClassifier")
    if (test is not None or resamples is not None) and (folds is not None or blocks):
        raise ValueError("cross-validation with folds or blocks takes no test or resamples")

    given, classes, is_regression = _to_input(data, y, groups, estimator, keywords)
    learner = None if is_own else Learner(estimator, classes)
    options = {
        "folds": None if folds is None else min(max(operator.index(folds), 0), 2**31),
        "blocks": bool(blocks),
        "test": None if test is None else _test_item(test, given, is_regression, keywords),
        "resamples": _resample_list(resamples),
        "preset": str(own.preset),
        "settings": _settings.to_settings(own._parameters(), () if classes is None else classes),
        "threads": _settings.threads(own.n_jobs),
        "interval": interval,
        "rules": _answers.rules(smooth, threshold, reject),
        "tolerance": None if tolerance is None else str(tolerance),
        "learner": learner and (" ".join(repr(estimator).split()), learner),
    }
    ((text, page, iframe), columns), notes = _core.evaluate(given, options)
    evaluation = Evaluation(json.loads(text))
    if learner is not None:
        unknown = {"parameters", "preset", "shapelets", *learner.unknown}
        for entry in evaluation, *evaluation["runs"]:
            entry.update(dict.fromkeys(unknown & entry.keys()))
    evaluation.predictions = to_table(columns, classes)
    evaluation.notes, evaluation._page, evaluation._iframe = _source.give(notes), page, iframe
    return evaluation


shorten_signature(evaluate)


def _to_input(
    data: Any, y: Any, groups: Any, estimator: Any, keywords: dict[str, Any]
) -> tuple[_core._Input, NDArray[Any] | None, bool | None]:
    """What the core reads and, for series with ``y``, their classes and whether it is a target."""
    rest = dict(keywords)
    if isinstance(data, Dataset):
        if y is not None:
            raise TypeError("a Dataset already contains y; omit the y argument")
        if data._source is not None:
            data, rest = data._source[0], data._source[1] | rest
        elif data.y is None:
            raise ValueError(
                "the Dataset has no labels or targets; read it with label=, labels= or target="
            )
        else:
            rest.setdefault("sample_weight", data.sample_weight)
            data, y = data
    if y is None:
        rest |= {} if groups is None else {"groups": groups}
        return _source.to_input(data, rest), None, None
    if how_read(data).get("cutting", {}).get("events"):
        raise ValueError("events are scored on whole recordings; pass the Dataset instead of its X")
    if (
        estimator is not None
        and hasattr(estimator, "__sklearn_tags__")
        and (is_classifier(estimator) or is_regressor(estimator))
    ):
        is_regression = bool(is_regressor(estimator))
    else:
        is_regression = _labels.is_continuous(y) or "target" in how_read(data)
    more = {name: rest.pop(name, None) for name in ("sample_weight", "channel_names")}
    series, classes = _series(data, y, is_regression, groups=groups, **more)
    _arrays.refuse_keywords_of_files(rest)
    return ([("X", series)], None, _source.settings(rest)), classes, is_regression


def _series(
    X: Any, y: Any, is_regression: bool, **keywords: Any
) -> tuple[_core.Collection, NDArray[Any] | None]:
    classes, answers = (None, _labels.encode_targets(y)) if is_regression else _labels.encode(y)
    refuse_misaligned(X, y)
    if points := time_points(X):
        X, keywords["provenance"] = points.select(X), points.provenance
    return to_collection(X, answers, **keywords), classes


def _test_item(
    test: Any, train: _core._Input, is_regression: bool | None, keywords: dict[str, Any]
) -> _core._Item:
    if isinstance(test, Dataset) or (isinstance(test, tuple) and len(test) == 2):
        X, y = test
        if is_regression is None:
            is_regression = keywords.get("target") is not None
        items: list[_core._Item] = [("test", _series(X, y, is_regression)[0])]
    else:
        items = _source.to_input(test, {})[0]
    if len(items) != 1 or len(train[0]) != 1:
        raise ValueError(
            "with test=, data and test must each be one file, folder, frame or set of series"
        )
    return items[0]


def _resample_list(resamples: int | str | Iterable[int] | None) -> str | None:
    """What ``--resamples`` would be given."""
    if resamples is None or isinstance(resamples, str):
        return resamples
    numbers: Any = range(int(resamples)) if isinstance(resamples, Integral) else resamples
    return ",".join(
        str(operator.index(n)) for n, _ in zip(numbers, range(_MAX_RESAMPLES), strict=False)
    )
