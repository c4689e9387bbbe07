"""The transformer."""

from __future__ import annotations

from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn import get_config
from sklearn.base import TransformerMixin
from sklearn.utils import Tags

from ps2c import _core, _labels
from ps2c._base import PS2CEstimator, documented
from ps2c._forms import is_frame, is_long
from ps2c._series import Answers, SeriesLike, how_read
from ps2c._settings import threads


@documented
class PS2CTransformer(TransformerMixin, PS2CEstimator):
    """Turns time series into a table of shapelet features, for any other learner.

    Fitting needs labels or targets. The transformer fits the same model as :class:`PS2CClassifier`,
    including the head (the classifier on the features), so each can load the other's files. If
    ``y`` has non-integer values, or ``X`` is from ``read(target=...)``, it fits the model of
    :class:`PS2CRegressor` instead.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> y = periods
    >>> model = ps2c.PS2CTransformer(shapelets=64, features=["distance"]).fit(X, y)
    >>> model.transform(X).shape
    (40, 64)
    """

    def transform(self, X: SeriesLike) -> NDArray[np.float32]:
        """The features of each series.

        Parameters
        ----------
        X : array, DataFrame or list
            The series, in any form that :meth:`fit` takes.

        Returns
        -------
        ndarray of float32, of shape (series, features)
            The columns follow :meth:`get_feature_names_out`.

        Examples
        --------
        >>> model.transform(X[:3]).shape
        (3, 64)
        """
        features: Any = self._fitted().transform(self._collection(X), threads(self.n_jobs))
        output = getattr(self, "_sklearn_output_config", {}).get("transform")
        if is_frame(X) and is_long(X) and (output or get_config()["transform_output"]) == "pandas":
            # scikit-learn would give the result the index of X, which has a row for each point.
            features = type(X)(features, index=X.index.unique(0))  # type: ignore
        return cast(NDArray[np.float32], features)

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> NDArray[np.object_]:
        """The name of each feature.

        Parameters
        ----------
        input_features : array-like, default=None
            Ignored. It is accepted for compatibility with scikit-learn.

        Returns
        -------
        ndarray of str
            Names such as ``s12_distance``, for the distance to shapelet 12.

        Examples
        --------
        >>> model.get_feature_names_out()[0]
        's0_distance'
        """
        return np.array(self._fitted().feature_names(), dtype=object)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float32"]
        return tags

    def _encode_for_fit(self, X: SeriesLike, y: ArrayLike) -> tuple[NDArray[Any], Answers]:
        if _labels.is_continuous(y) or "target" in how_read(X):
            return np.empty(0), _labels.encode_targets(y)
        return self._encode(y)

    def _adopt_answers(self, model: _core.Model, classes: NDArray[Any], texts: list[str]) -> None:
        for stale in "classes_", "target_name_":
            self.__dict__.pop(stale, None)
        if target := _core.target(model):
            self._adopt_target(target)
        else:
            super()._adopt_answers(model, classes, texts)
