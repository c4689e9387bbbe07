"""The estimators for aeon and tsml-eval. It needs the ``aeon`` extra.

Those libraries treat any other estimator as tabular: they concatenate the channels, and pad the
series to equal length.
"""

from functools import partialmethod
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

import ps2c
from ps2c._parameters import Parameters, with_parameters
from ps2c._series import Floats, SeriesLike
from ps2c._settings import threads

try:
    from aeon.classification import BaseClassifier
    from aeon.regression import BaseRegressor
    from aeon.transformations.collection import BaseCollectionTransformer
except ImportError as error:
    raise ImportError("ps2c.aeon needs aeon: pip install 'aeon>=1.1'") from error

__all__ = ["PS2CClassifier", "PS2CRegressor", "PS2CTransformer"]

_Estimator = TypeVar("_Estimator", ps2c.PS2CClassifier, ps2c.PS2CRegressor, ps2c.PS2CTransformer)

_TAGS = {
    "X_inner_type": ["np-list", "numpy3D"],
    "algorithm_type": "shapelet",
    "capability:missing_values": True,
    "capability:multithreading": True,
    "capability:multivariate": True,
    "capability:unequal_length": True,
}


class _Wrapper(Parameters):
    # aeon spells one thread as 1, and not as None.
    __init__ = partialmethod(Parameters.__init__, n_jobs=1)

    def _fit_as(self, kind: type[_Estimator], X: SeriesLike, y: ArrayLike) -> _Estimator:
        self._n_jobs = threads(self.n_jobs)
        return kind(**self._parameters()).fit(X, y)

    @classmethod
    def _get_test_params(cls, parameter_set: str = "default") -> dict[str, Any]:
        return {"shapelets": 16}


class PS2CClassifier(_Wrapper, BaseClassifier):
    """:class:`ps2c.PS2CClassifier` as an aeon classifier, with the same predictions.

    After a fit, ``estimator_`` is that classifier, which can explain, save and export itself.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> ps2c.aeon.PS2CClassifier(shapelets=16).fit(X, periods > 2.5).predict(X).shape
    (40,)
    """

    _tags: ClassVar = _TAGS

    def _fit(self, X: SeriesLike, y: ArrayLike) -> "PS2CClassifier":
        self.estimator_: ps2c.PS2CClassifier = self._fit_as(ps2c.PS2CClassifier, X, y)
        return self

    def _predict(self, X: SeriesLike) -> NDArray[Any]:
        return self.estimator_.predict(X)

    def _predict_proba(self, X: SeriesLike) -> Floats:
        return self.estimator_.predict_proba(X)


class PS2CRegressor(_Wrapper, BaseRegressor):
    """:class:`ps2c.PS2CRegressor` as an aeon regressor, with the same predictions.

    After a fit, ``estimator_`` is that regressor, which can explain, save and export itself.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> ps2c.aeon.PS2CRegressor(shapelets=16).fit(X, periods).predict(X).shape
    (40,)
    """

    _tags: ClassVar = _TAGS

    def _fit(self, X: SeriesLike, y: ArrayLike) -> "PS2CRegressor":
        self.estimator_: ps2c.PS2CRegressor = self._fit_as(ps2c.PS2CRegressor, X, y)
        return self

    def _predict(self, X: SeriesLike) -> Floats:
        return self.estimator_.predict(X)


class PS2CTransformer(_Wrapper, BaseCollectionTransformer):
    """:class:`ps2c.PS2CTransformer` as an aeon collection transformer, with the same features.

    After a fit, ``estimator_`` is that transformer, which has the features' names.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> ps2c.aeon.PS2CTransformer(shapelets=16).fit_transform(X, periods).ndim
    2
    """

    _tags: ClassVar = {**_TAGS, "output_data_type": "Tabular", "requires_y": True}

    def _fit(self, X: SeriesLike, y: ArrayLike) -> "PS2CTransformer":
        self.estimator_ = self._fit_as(ps2c.PS2CTransformer, X, y)
        return self

    def _transform(self, X: SeriesLike, y: ArrayLike | None = None) -> NDArray[np.float32]:
        return self.estimator_.transform(X)


PS2CClassifier.__doc__ = with_parameters(PS2CClassifier.__doc__)
PS2CRegressor.__doc__ = with_parameters(PS2CRegressor.__doc__)
PS2CTransformer.__doc__ = with_parameters(PS2CTransformer.__doc__)
