"""The classifier."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin

from ps2c import _answers, _core
from ps2c._answers import Label, Table
from ps2c._base import documented
from ps2c._explanation import Explanation
from ps2c._ids import refuse_misaligned
from ps2c._predictor import PS2CPredictor
from ps2c._series import Floats, SeriesLike
from ps2c._settings import threads
from ps2c._source import give, to_input
from ps2c._warnings import warn


@documented
class PS2CClassifier(ClassifierMixin, PS2CPredictor):
    """Classifies time series by how they match shapelets, which it finds by sampling patterns."""

    def predict(
        self, X: SeriesLike, *, threshold: float | None = None, reject: Label | None = None
    ) -> NDArray[Any]:
        """The label of each series.

        It is ``reject``, if that is given, where the familiarity is 0 or the probability is under
        ``threshold``.
        """
        if threshold is None and reject is None:
            return self._in_core_order()[self._classify(X)[0]]
        rules = _answers.rules(False, threshold, reject)
        places = _core.decide(self._fitted(), self._collection(X), rules, threads(self.n_jobs))
        return _answers.labels(self._in_core_order(), places, reject)

    def predict_proba(self, X: SeriesLike) -> Floats:
        """The probability of each of ``classes_``, in a row for each series."""
        return self._by_class(self._classify(X)[2], 0.0)

    def decision_function(self, X: SeriesLike) -> Floats:
        """The head's score for each of ``classes_``. For trees, scores are probabilities.

        With two classes there is one number for each series, positive for ``classes_[1]``.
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
        **keywords: Any,
    ) -> Table:
        """Cuts whole recordings as the training data was cut, and labels each segment.

        ``source`` and ``keywords`` are as for :func:`read`; ``segment=`` serves a model that was
        fitted to whole series. ``merge`` joins neighbours with one label, and ``smooth`` steadies
        the labels by how long each lasted in training. ``threshold`` and ``reject`` are as for
        :meth:`predict`. A model of events gives its :meth:`events`.

        The result has a column each for ``id``, ``start``, ``end``, ``label``, ``start_time``,
        ``end_time``, ``probability`` and ``familiarity``, and ``pandas.DataFrame`` takes it as it
        is. Points count from 0, and times are in seconds, or NaN if there is no rate. Dated input
        adds ``start_date`` and ``end_date``.
        """
        model = self._fitted()
        if model.finds_events:
            if merge or smooth:
                raise ValueError("merge and smooth are for segments, and this model finds events")
            return self.events(source, threshold=threshold, reject=reject, **keywords)
        segments, notes = _core.read(to_input(source, keywords), model)
        if segments.places is None:
            raise ValueError("the model was fitted to whole series, so a timeline needs segment=")
        give(notes)
        rules = _answers.rules(smooth, threshold, reject)
        found, note = _core.timeline(model, segments, merge, rules, threads(self.n_jobs))
        if note:
            warn(f"{note}; the column familiarity shows which")
        return _answers.table(found, self._in_core_order(), reject)

    def events(
        self,
        source: Any,
        *,
        threshold: float | None = None,
        reject: Label | None = None,
        **keywords: Any,
    ) -> Table:
        """Finds the events in whole recordings, once fitted to what ``read(events=True)`` gave.

        ``source`` and ``keywords`` are as for :func:`read`. An event needs the score ``threshold``,
        and gets the label ``reject``, if that is given, where its familiarity is 0. The result has
        the columns ``id``, ``point``, ``label``, ``time``, ``score`` and ``familiarity``, and
        ``date`` for dated input.
        """
        model, rules = self._fitted(), _answers.rules(False, threshold, reject)
        found, notes = _core.events(model, to_input(source, keywords), rules, threads(self.n_jobs))
        give(notes)
        return _answers.table(found, self._in_core_order(), reject)

    def score(self, X: SeriesLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """The share of the series whose label is predicted."""
        refuse_misaligned(X, y)
        return float(super().score(X, y, sample_weight))

    def explain(
        self,
        X: SeriesLike | None = None,
        y: ArrayLike | None = None,
        *,
        matches: int | None = None,
        shapelets_per_class: int | None = None,
    ) -> Explanation:
        """What the model learned and, given ``X``, why each series gets its label.

        With the true labels ``y``, the report shows mistakes first. ``matches`` keeps only that
        many of each series' largest matches, and ``shapelets_per_class`` limits those shown.
        """
        model = self._fitted()
        if X is None and y is not None:
            raise ValueError("y was given without X")
        learned = self._columns < len(model.classes)
        return Explanation(
            model,
            self.classes_[learned],
            self._columns[learned],
            None if X is None else self._collection(X, y),
            matches=matches,
            shapelets_per_class=shapelets_per_class,
            threads=threads(self.n_jobs),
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
