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
from ps2c._series import Floats, SeriesLike
from ps2c._settings import threads
from ps2c._source import give, to_input
from ps2c._warnings import warn


@documented
class PS2CClassifier(ClassifierMixin, PS2CPredictor):
    """Classifies time series by how they match shapelets, which it finds by sampling patterns.

    Fitted to what ``read(..., events=True)`` gives, it is an event detector: see :meth:`events`.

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
        """The label of each series.

        Parameters
        ----------
        X : array, DataFrame or list
            The series, in any form that :meth:`fit` takes.
        threshold : float, default=None
            The least probability that a label needs. It is only used with ``reject``.
        reject : str or number, default=None
            The label of a series whose familiarity is 0, or whose probability is under
            ``threshold``.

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
        """The head's score for each class. For trees, scores are probabilities.

        Parameters
        ----------
        X : array, DataFrame or list
            The series, in any form that :meth:`fit` takes.

        Returns
        -------
        ndarray of shape (series, classes) or (series,)
            With two classes, one number for each series, positive for ``classes_[1]``.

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
        """Cuts whole recordings as the training data was cut, and labels each segment.

        An event detector gives its :meth:`events`.

        Parameters
        ----------
        source : path, DataFrame, array, or a list or a dict of them
            Whole recordings, as for :func:`read`.
        merge : bool, default=False
            Join neighbouring segments that have one label.
        smooth : bool, default=False
            Steady the labels with a hidden Markov chain that was learned in training.
        threshold : float, default=None
            The least probability that a label needs. It is only used with ``reject``.
        reject : str or number, default=None
            The label of a series whose familiarity is 0, or whose probability is under
            ``threshold``.
        proba : bool, default=True
            Whether to add a column ``p_<class>`` with the probability of each class.
        **keywords : dict
            Those of :func:`read`. A model that was fitted to whole series needs ``segment``.

        Returns
        -------
        dict of ndarray
            The columns ``id``, ``start``, ``end``, ``label``, ``start_time``, ``end_time``,
            ``probability`` and ``familiarity``, which ``pandas.DataFrame`` takes. Points count from
            0, and times are in seconds, or NaN without a sampling rate. Dated input adds
            ``start_date`` and ``end_date``.

        Examples
        --------
        >>> timeline = model.timeline(np.hstack([X[0], X[1], X[-1]]), segment=60, merge=True)
        >>> timeline["label"].tolist(), timeline["end"].tolist()
        (['fast', 'slow'], [120, 180])
        """
        model = self._fitted()
        if model.finds_events:
            if merge or smooth:
                raise ValueError("merge and smooth are for segments, and this model finds events")
            return self.events(source, threshold=threshold, reject=reject, proba=proba, **keywords)
        segments, notes = _core.read(to_input(source, keywords), model)
        if segments.places is None:
            raise ValueError("the model was fitted to whole series, so a timeline needs segment=")
        give(notes)
        rules = _answers.rules(smooth, threshold, reject)
        found, note = _core.timeline(model, segments, merge, rules, threads(self.n_jobs))
        if note:
            warn(f"{note}; the column familiarity shows which")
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
        """Finds the events in whole recordings, once fitted to what ``read(events=True)`` gave.

        Parameters
        ----------
        source : path, DataFrame, array, or a list or a dict of them
            Whole recordings, as for :func:`read`.
        threshold : float, default=None
            The score that an event needs, in place of the model's own ``threshold_``.
        reject : str or number, default=None
            The label of an event whose familiarity is 0.
        proba : bool, default=True
            Whether to add a column ``p_<class>`` with the probability of each class.
        **keywords : dict
            Those of :func:`read`, such as ``rate``.

        Returns
        -------
        dict of ndarray
            The columns ``id``, ``point``, ``label``, ``time``, ``score`` and ``familiarity``, and
            ``date`` for dated input.

        Examples
        --------
        >>> signal = np.tile(np.r_[np.zeros(90), np.hanning(20), np.zeros(90)], 20)
        >>> signal += np.random.default_rng(0).normal(0, 0.05, 4000)
        >>> marks = pd.DataFrame({"time": np.arange(1, 40, 2), "label": "knock"})
        >>> windows = ps2c.read(signal, rate=100, labels=marks, events=True, segment="500ms")
        >>> detector = ps2c.PS2CClassifier(shapelets=64).fit(*windows)
        >>> detector.events(signal[:600])["time"].round().tolist()
        [1.0, 3.0, 5.0]
        """
        model, rules = self._fitted(), _answers.rules(False, threshold, reject)
        found, notes = _core.events(model, to_input(source, keywords), rules, threads(self.n_jobs))
        give(notes)
        return _answers.table(found, self._in_core_order(), reject, proba)

    def score(self, X: SeriesLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """The accuracy: the share of the series whose label is predicted.

        Parameters
        ----------
        X : array, DataFrame or list
            The series, in any form that :meth:`fit` takes.
        y : array-like of shape (series,)
            The true answers.
        sample_weight : array-like of shape (series,), default=None
            How much each series counts.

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
        """What the model learned and, given ``X``, why each series gets its label.

        Parameters
        ----------
        X : array, DataFrame or list, default=None
            The series to explain. An event detector takes whole recordings, as :meth:`events`
            does, and explains each event that it finds.
        y : array-like of shape (series,), default=None
            The true labels, with which the report shows mistakes first.
        matches : int, default=None
            Keep only so many of each series' largest matches. None keeps all.
        shapelets_per_class : int, default=None
            The most shapelets to show for each class. None is up to 3.
        **keywords : dict
            For the recordings of an event detector: those of :func:`read`, such as ``labels``.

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
            raise ValueError("y was given without X")
        learned, count = self._columns < len(model.classes), threads(self.n_jobs)
        data: _core.Collection | _core.Scan | None
        if model.finds_events and X is not None and not _are_windows(X, model):
            if y is not None:
                raise ValueError("whole recordings take their annotations as labels=, and no y")
            data = _core.Scan(model, to_input(X, keywords), count)
            give(data.notes)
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
            warn(f"{note}; familiarity(X) shows which")
        return found

    def _by_class(self, columns: Floats, absent: ArrayLike) -> Floats:
        """The core's columns in the order of ``classes_``, with ``absent`` for weight 0."""
        last = np.broadcast_to(absent, (len(columns), 1))
        return np.hstack([columns, last]).take(self._columns, axis=1)


def _are_windows(X: Any, model: _core.Model) -> bool:
    """Whether ``X`` holds an event detector's windows, as from :func:`read`, and no recordings."""
    first = X[0] if is_list(X) and len(X) else X
    return isinstance(first, np.ndarray) and first.shape[-1:] == (model.max_length,)
