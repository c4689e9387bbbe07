"""The regressor."""

import json
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import RegressorMixin
from sklearn.utils import column_or_1d

from ps2c import _core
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
    """Estimates a number for each time series, from the shapelets that a classifier would use.

    Every preset has the ridge head here unless you set ``head``, and none takes ``class_weight``.
    """

    _OWN: ClassVar = """target_name_ : str
    What the files called the target, or else "target".
estimate_ : dict
    ``rmse``, ``mae``, ``r2``, ``baseline_rmse`` and so on: how the head did on training series or
    groups that it was fitted without. Cross-validation gives a full score."""

    def predict(self, X: SeriesLike) -> Floats:
        """The estimate for each series."""
        return self._estimate(self._collection(X), "familiarity(X)")[0]

    def predict_interval(self, X: SeriesLike, interval: float = 0.9) -> Floats:
        """The two ends of each series' prediction interval, which should cover this share of y.

        Intervals are wider at the predicted values where the held-out errors were larger.
        """
        values = self.predict(X)
        margin = np.array(_core.margin(self._fitted(), interval, values.tolist()))
        return np.column_stack([values - margin, values + margin])

    def timeline(
        self, source: Any, *, interval: float | None = None, **keywords: Any
    ) -> dict[str, NDArray[Any]]:
        """Cuts whole recordings as the training data was cut, and estimates each segment.

        It is as :meth:`PS2CClassifier.timeline`, with the column ``value`` in place of ``label``
        and ``probability``. ``interval`` adds ``low`` and ``high``.
        """
        model = self._fitted()
        segments, notes = _core.read(to_input(source, keywords), model)
        if (places := segments.places) is None:
            raise ValueError("the model was fitted to whole series, so a timeline needs segment=")
        give(notes)
        values, familiarity = self._estimate(segments, "the column familiarity")
        _, starts, ends, times = zip(*places, strict=True)
        seconds = np.array([pair or (np.nan, np.nan) for pair in times])
        columns = {"id": segments.ids, "start": starts, "end": ends, "value": values}
        if interval is not None:
            margin = np.array(_core.margin(model, interval, values.tolist()))
            columns |= {"low": values - margin, "high": values + margin}
        columns |= {"start_time": seconds[:, 0], "end_time": seconds[:, 1]}
        return {name: np.array(each) for name, each in columns.items()} | {
            "familiarity": familiarity
        }

    def score(self, X: SeriesLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """R²: 1 for exact estimates, and 0 for always guessing the mean of ``y``."""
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
        """What raises and lowers the estimate and, given ``X``, why each series gets its own.

        With the true values ``y``, the report shows the largest errors first. ``matches`` keeps
        that many of each series' largest matches, and ``shapelets`` limits those shown each way.
        """
        model = self._fitted()
        if X is None and y is not None:
            raise ValueError("y was given without X")
        data = None if X is None else self._collection(X, y)
        return Reasons(model, data, matches, shapelets, threads(self.n_jobs))

    @staticmethod
    def _encode(y: ArrayLike) -> tuple[NDArray[Any], Floats]:
        given = np.ma.filled(y.astype(float), np.nan) if isinstance(y, np.ma.MaskedArray) else y
        column = column_or_1d(given, warn=True)
        try:
            targets = np.asarray(column, np.float64)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"y must hold numbers, and labels need PS2CClassifier: {error}"
            ) from None
        if not np.isfinite(targets).all():
            raise ValueError("y contains NaN or infinity; leave out the series that have no target")
        return np.empty(0), targets

    def _adopt_answers(self, model: _core.Model, classes: NDArray[Any], texts: list[str]) -> None:
        if (found := _core.target(model)) is None:
            raise ValueError("the model gives labels; load it with PS2CClassifier")
        self.target_name_, self.estimate_ = found[0], json.loads(found[1])

    def _estimate(self, data: _core.Collection, where: str) -> tuple[Floats, Floats]:
        """The estimates and the familiarity, which the user finds ``where``."""
        (values, familiarity), note = _core.estimates(self._fitted(), data, threads(self.n_jobs))
        if note:
            warn(f"{note}; {where} shows which")
        return np.array(values), np.array(familiarity)
