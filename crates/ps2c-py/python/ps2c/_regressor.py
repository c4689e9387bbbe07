"""The regressor."""

from __future__ import annotations

import json
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import RegressorMixin

from ps2c import _core, _labels
from ps2c._base import documented
from ps2c._ids import refuse_misaligned
from ps2c._predictor import PS2CPredictor
from ps2c._reasons import Reasons
from ps2c._series import Floats, SeriesLike
from ps2c._settings import threads
from ps2c._source import give, to_input
from ps2c._warnings import warn


@documented
class PS2CRegressor(RegressorMixin, PS2CPredictor):
    """A time series regressor: it predicts a continuous target from shapelet features.

    With every preset, the head (the regressor on the features) is ridge regression unless you set
    ``head``. ``class_weight`` is not accepted.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> y = periods
    >>> model = ps2c.PS2CRegressor(shapelets=64).fit(X, y)
    >>> model.predict(X[[0, -1]]).round().tolist()
    [1.0, 4.0]
    """

    _OWN: ClassVar = """target_name_ : str
    The name of the target in the training files, or else "target".
estimate_ : dict
    ``rmse``, ``mae``, ``r2``, ``baseline_rmse`` (the mean baseline) and so on, measured on training
    series or groups that were held out from the head. Cross-validate to score the whole model."""

    def predict(self, X: SeriesLike) -> Floats:
        """The predicted value of each series.

        Parameters
        ----------
        X : array, DataFrame or list
            The series, in any form that :meth:`fit` takes.

        Returns
        -------
        ndarray of shape (series,)
            In the units of the target.

        Examples
        --------
        >>> model.predict(X).shape
        (40,)
        """
        return self._estimate(self._collection(X), "familiarity(X)")[0]

    def predict_interval(self, X: SeriesLike, interval: float = 0.9) -> Floats:
        """A prediction interval for each series.

        Intervals are wider at the predicted values where the held-out errors were larger.

        Parameters
        ----------
        X : array, DataFrame or list
            The series, in any form that :meth:`fit` takes.
        interval : float, default=0.9
            The nominal coverage: the fraction of true targets that the intervals should contain.

        Returns
        -------
        ndarray of shape (series, 2)
            The lower and upper bounds.

        Examples
        --------
        >>> low, high = model.predict_interval(X, 0.8).T
        >>> bool((low < high).all())
        True
        """
        values = self.predict(X)
        margin = np.array(_core.margin(self._fitted(), interval, values.tolist()))
        return np.column_stack([values - margin, values + margin])

    def timeline(
        self, source: Any, *, interval: float | None = None, **keywords: Any
    ) -> dict[str, NDArray[Any]]:
        """Cuts recordings into segments (windows) as in training, and predicts a value for each.

        Parameters
        ----------
        source : path, DataFrame, array, or a list or a dict of them
            Whole recordings, as for :func:`read`.
        interval : float, default=None
            The nominal coverage of prediction intervals, given in the columns ``low`` and ``high``.
        **keywords : dict
            Keyword arguments of :func:`read`. A model that was fitted to whole series needs
            ``segment``.

        Returns
        -------
        dict of ndarray
            As from :meth:`PS2CClassifier.timeline`, with ``value`` in place of ``label`` and the
            probabilities. A model with ``target_at="end"`` adds the column ``target_at``.

        Examples
        --------
        >>> model.timeline(np.hstack([X[0], X[-1]]), segment=60)["value"].round().tolist()
        [1.0, 4.0]
        """
        model = self._fitted()
        segments, notes = _core.read(to_input(source, keywords), model)
        if (places := segments.places) is None:
            raise ValueError("the model was fitted to whole series, so a timeline needs segment=")
        give(notes)
        values, familiarity = self._estimate(segments, "the familiarity column")
        _, starts, ends, times = zip(*places, strict=True)
        seconds = np.array([pair or (np.nan, np.nan) for pair in times])
        columns = {"id": segments.ids, "start": starts, "end": ends, "value": values}
        if interval is not None:
            margin = np.array(_core.margin(model, interval, values.tolist()))
            columns |= {"low": values - margin, "high": values + margin}
        columns |= {"start_time": seconds[:, 0], "end_time": seconds[:, 1]}
        if json.loads(segments.provenance or "{}").get("cutting", {}).get("target_at") == "End":
            columns["target_at"] = ["end"] * len(values)
        return {name: np.array(each) for name, each in columns.items()} | {
            "familiarity": familiarity
        }

    def score(self, X: SeriesLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """The coefficient of determination, R².

        Parameters
        ----------
        X : array, DataFrame or list
            The series, in any form that :meth:`fit` takes.
        y : array-like of shape (series,)
            The true targets.
        sample_weight : array-like of shape (series,), default=None
            The weight of each series.

        Returns
        -------
        float
            1 for exact predictions, and 0 for always predicting the mean of ``y``.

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
        shapelets: int | None = None,
    ) -> Reasons:
        """Explains the model and, if ``X`` is given, the prediction for each series.

        Parameters
        ----------
        X : array, DataFrame or list, default=None
            The series to explain.
        y : array-like of shape (series,), default=None
            The true targets. If they are given, the report shows the largest errors first.
        matches : int, default=None
            The number of shapelet matches to keep for each series, largest contribution first. None
            keeps all.
        shapelets : int, default=None
            The maximum number of shapelets to show in each direction (raising and lowering the
            prediction). None means 3.

        Returns
        -------
        Reasons
            A notebook shows it as the HTML report.

        Examples
        --------
        >>> model.explain(X[:2]).predictions.shape
        (2,)
        """
        model = self._fitted()
        if X is None and y is not None:
            raise ValueError("y was given without X; pass the series too, or omit y")
        data = None if X is None else self._collection(X, y)
        return Reasons(model, data, matches, shapelets, threads(self.n_jobs))

    @staticmethod
    def _encode(y: ArrayLike) -> tuple[NDArray[Any], Floats]:
        return np.empty(0), _labels.encode_targets(y)

    def _adopt_answers(self, model: _core.Model, classes: NDArray[Any], texts: list[str]) -> None:
        if (found := _core.target(model)) is None:
            raise ValueError("this is a classifier; load it with PS2CClassifier or ps2c.load")
        self._adopt_target(found)

    def _estimate(self, data: _core.Collection, where: str) -> tuple[Floats, Floats]:
        """The predictions and the familiarity, which the user finds ``where``."""
        (values, familiarity), note = _core.estimates(self._fitted(), data, threads(self.n_jobs))
        if note:
            warn(f"{note}; {where} identifies them")
        return np.array(values), np.array(familiarity)
