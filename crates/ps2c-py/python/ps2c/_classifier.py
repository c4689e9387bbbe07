"""The classifier."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin

from ps2c import _answers, _core
from ps2c._answers import Label, Table
from ps2c._base import documented
from ps2c._explanation import Explanation
from ps2c._forms import is_list
from ps2c._ids import refuse_misaligned
from ps2c._predictor import PS2CPredictor
from ps2c._reported import Recordings
from ps2c._series import Floats, SeriesLike
from ps2c._settings import threads
from ps2c._source import give, to_input
from ps2c._warnings import warn


@documented
class PS2CClassifier(ClassifierMixin, PS2CPredictor):
    """A time series classifier based on shapelets, which are found by pattern sampling.

    When fitted to the result of ``read(..., events=True)``, the classifier is an event detector:
    see :meth:`events`.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> y = np.where(periods < 2.5, "fast", "slow")
    >>> model = ps2c.PS2CClassifier(shapelets=64).fit(X, y)
    >>> model.predict(X[[0, -1]]).tolist()
    ['fast', 'slow']
    """

    def predict(
        self, X: SeriesLike, *, threshold: float | None = None, reject: Label | None = None
    ) -> NDArray[Any]:
        """Predicts the label of each series.

        Parameters
        ----------
        X : array, DataFrame or list
            The series, in any form that :meth:`fit` takes.
        threshold : float, default=None
            The minimum probability of an accepted prediction. It requires ``reject``.
        reject : str or number, default=None
            The label for rejected predictions. A prediction is rejected if its :meth:`familiarity`
            (an out-of-distribution score) is 0, or its probability is below ``threshold``.

        Returns
        -------
        ndarray of shape (series,)
            The labels, in the type of ``classes_``.

        Examples
        --------
        >>> model.predict([X[0], 0 * X[0]], reject="dead").tolist()
        ['fast', 'dead']
        """
        if threshold is None and reject is None:
            return self._in_core_order()[self._classify(X)[0]]
        rules = _answers.rules(False, threshold, reject)
        places = _core.decide(self._fitted(), self._collection(X), rules, threads(self.n_jobs))
        return _answers.labels(self._in_core_order(), places, reject)

    def predict_proba(self, X: SeriesLike) -> Floats:
        """The calibrated probability of each class.

        Parameters
        ----------
        X : array, DataFrame or list
            The series, in any form that :meth:`fit` takes.

        Returns
        -------
        ndarray of shape (series, classes)
            The columns follow ``classes_``.

        Examples
        --------
        >>> model.predict_proba(X).shape
        (40, 2)
        """
        return self._by_class(self._classify(X)[2], 0.0)

    def decision_function(self, X: SeriesLike) -> Floats:
        """The decision score of each class. For tree-based heads, the scores are probabilities.

        Parameters
        ----------
        X : array, DataFrame or list
            The series, in any form that :meth:`fit` takes.

        Returns
        -------
        ndarray of shape (series, classes) or (series,)
            With two classes, there is one score for each series, which is positive for
            ``classes_[1]``.

        Examples
        --------
        >>> (model.decision_function(X[[0, -1]]) > 0).tolist()
        [False, True]
        """
        scores = self._classify(X)[1]
        scores = self._by_class(scores, scores.min(axis=1, keepdims=True) - 1)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def timeline(
        self,
        source: Any,
        *,
        merge: bool = False,
        smooth: bool = False,
        threshold: float | None = None,
        reject: Label | None = None,
        proba: bool = True,
        **keywords: Any,
    ) -> Table:
        """Cuts recordings into segments (windows) as in training, and classifies each segment.

        For an event detector, this method returns the result of :meth:`events`.

        Parameters
        ----------
        source : path, DataFrame, array, or a list or a dict of them
            Whole recordings, as for :func:`read`.
        merge : bool, default=False
            Merge consecutive segments that have the same label.
        smooth : bool, default=False
            Smooth the labels with a hidden Markov model that was learned in training.
        threshold : float, default=None
            The minimum probability of an accepted prediction. It requires ``reject``.
        reject : str or number, default=None
            The label for rejected predictions. A prediction is rejected if its :meth:`familiarity`
            (an out-of-distribution score) is 0, or its probability is below ``threshold``.
        proba : bool, default=True
            Whether to add a column ``p_<class>`` with the probability of each class.
        **keywords : dict
            Keyword arguments of :func:`read`. A model that was fitted to whole series needs
            ``segment``.

        Returns
        -------
        dict of ndarray
            The columns ``id``, ``start``, ``end``, ``label``, ``start_time``, ``end_time``,
            ``probability`` and ``familiarity``, ready for ``pandas.DataFrame``. Time points are
            counted from 0, and times are in seconds, or NaN without a sampling rate. Input with
            dates adds ``start_date`` and ``end_date``.

        Examples
        --------
        >>> timeline = model.timeline(np.hstack([X[0], X[1], X[-1]]), segment=60, merge=True)
        >>> timeline["label"].tolist(), timeline["end"].tolist()
        (['fast', 'slow'], [120, 180])
        """
        model = self._fitted()
        if model.finds_events:
            if merge or smooth:
                raise ValueError("merge= and smooth= do not apply to an event detector; omit them")
            return self.events(source, threshold=threshold, reject=reject, proba=proba, **keywords)
        segments, notes = _core.read(to_input(source, keywords), model)
        if segments.places is None:
            raise ValueError("the model was fitted to whole series, so a timeline needs segment=")
        give(notes)
        rules = _answers.rules(smooth, threshold, reject)
        found, note = _core.timeline(model, segments, merge, rules, threads(self.n_jobs))
        if note:
            warn(f"{note}; the familiarity column identifies them")
        return _answers.table(found, self._in_core_order(), reject, proba)

    def events(
        self,
        source: Any,
        *,
        threshold: float | None = None,
        reject: Label | None = None,
        proba: bool = True,
        **keywords: Any,
    ) -> Table:
        """Detects events in whole recordings.

        The classifier must have been fitted to the result of ``read(..., events=True)``.

        Parameters
        ----------
        source : path, DataFrame, array, or a list or a dict of them
            Whole recordings, as for :func:`read`.
        threshold : float, default=None
            The minimum score of a detection. None uses the model's ``threshold_``.
        reject : str or number, default=None
            The label for detections whose :meth:`familiarity` (an out-of-distribution score) is 0.
        proba : bool, default=True
            Whether to add a column ``p_<class>`` with the probability of each class.
        **keywords : dict
            Keyword arguments of :func:`read`, such as ``rate``.

        Returns
        -------
        dict of ndarray
            The columns ``id``, ``point``, ``label``, ``time``, ``score`` and ``familiarity``, and
            ``date`` if the input has dates.

        Examples
        --------
        >>> signal = np.tile(np.r_[np.zeros(90), np.hanning(20), np.zeros(90)], 20)
        >>> signal += np.random.default_rng(0).normal(0, 0.05, 4000)
        >>> knocks = pd.DataFrame({"time": np.arange(1, 40, 2), "label": "knock"})
        >>> windows = ps2c.read(signal, rate=100, labels=knocks, events=True, segment="500ms")
        >>> detector = ps2c.PS2CClassifier(shapelets=64).fit(*windows)
        >>> detector.events(signal[:600])["time"].round().tolist()
        [1.0, 3.0, 5.0]
        """
        model, rules = self._fitted(), _answers.rules(False, threshold, reject)
        found, notes = _core.events(model, to_input(source, keywords), rules, threads(self.n_jobs))
        give(notes)
        return _answers.table(found, self._in_core_order(), reject, proba)

    def score(self, X: SeriesLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """The accuracy: the fraction of series that are classified correctly.

        Parameters
        ----------
        X : array, DataFrame or list
            The series, in any form that :meth:`fit` takes.
        y : array-like of shape (series,)
            The true labels.
        sample_weight : array-like of shape (series,), default=None
            The weight of each series.

        Returns
        -------
        float
            From 0 to 1.

        Examples
        --------
        >>> model.score(X, y) > 0.9
        True
        """
        refuse_misaligned(X, y)
        return float(super().score(X, y, sample_weight))

    def explain(
        self,
        X: SeriesLike | None = None,
        y: ArrayLike | None = None,
        *,
        matches: int | None = None,
        shapelets_per_class: int | None = None,
        **keywords: Any,
    ) -> Explanation:
        """Explains the model and, if ``X`` is given, the prediction for each series.

        Parameters
        ----------
        X : array, DataFrame or list, default=None
            The series to explain. An event detector takes whole recordings, as :meth:`events`
            does, and explains each event that it finds.
        y : array-like of shape (series,), default=None
            The true labels. If they are given, the report shows misclassified series first.
        matches : int, default=None
            The number of shapelet matches to keep for each series, largest contribution first. None
            keeps all.
        shapelets_per_class : int, default=None
            The maximum number of shapelets to show for each class. None means 3.
        **keywords : dict
            For an event detector's recordings: keywords of :func:`read`, such as ``labels``.

        Returns
        -------
        Explanation
            A notebook shows it as the HTML report.

        Examples
        --------
        >>> model.explain(X[:2]).labels.tolist()
        ['fast', 'fast']
        """
        model = self._fitted()
        if X is None and y is not None:
            raise ValueError("y was given without X; pass the series too, or omit y")
        learned, count = self._columns < len(model.classes), threads(self.n_jobs)
        data: _core.Collection | Recordings | None
        if model.finds_events and X is not None and not _are_windows(X, model):
            if y is not None:
                raise ValueError("y does not apply to recordings; pass the annotations as labels=")
            data = Recordings(model, X, keywords, count)
            give(data.scan.notes)
        elif keywords:
            raise TypeError(f"{min(keywords)!r} is only for the recordings of an event detector")
        else:
            data = None if X is None else self._collection(X, y)
        return Explanation(
            model,
            self.classes_[learned],
            self._columns[learned],
            data,
            matches=matches,
            shapelets_per_class=shapelets_per_class,
            threads=count,
        )

    def _in_core_order(self) -> NDArray[Any]:
        """The label at each place in the core's classes."""
        self._fitted()
        return self.classes_[np.argsort(self._columns)]

    def _classify(self, X: SeriesLike) -> tuple[list[int], Floats, Floats]:
        found, note = self._fitted().classify(self._collection(X), threads(self.n_jobs))
        if note:
            warn(f"{note}; familiarity(X) identifies them")
        return found

    def _by_class(self, columns: Floats, absent: ArrayLike) -> Floats:
        """The core's columns in the order of ``classes_``, with ``absent`` for weight 0."""
        last = np.broadcast_to(absent, (len(columns), 1))
        return np.hstack([columns, last]).take(self._columns, axis=1)


def _are_windows(X: Any, model: _core.Model) -> bool:
    """Whether ``X`` holds an event detector's windows, as from :func:`read`, and no recordings."""
    first = X[0] if is_list(X) and len(X) else X
    return isinstance(first, np.ndarray) and first.shape[-1:] == (model.max_length,)
