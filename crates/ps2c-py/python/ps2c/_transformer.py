"""The transformer."""

from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn import get_config
from sklearn.base import TransformerMixin
from sklearn.utils import Tags

from ps2c._base import PS2CEstimator, documented
from ps2c._forms import is_frame, is_long
from ps2c._series import SeriesLike
from ps2c._settings import threads


@documented
class PS2CTransformer(TransformerMixin, PS2CEstimator):
    """Turns time series into a table of shapelet features, for any other learner.

    Fitting needs labels. It fits the same model as :class:`PS2CClassifier`, head included, so
    each loads the other's files.
    """

    def transform(self, X: SeriesLike) -> NDArray[np.float32]:
        """A row for each series, and a column for each of :meth:`get_feature_names_out`."""
        features: Any = self._fitted().transform(self._collection(X), threads(self.n_jobs))
        output = getattr(self, "_sklearn_output_config", {}).get("transform")
        if is_frame(X) and is_long(X) and (output or get_config()["transform_output"]) == "pandas":
            # scikit-learn would give the result the index of X, which has a row for each point.
            features = type(X)(features, index=X.index.unique(0))  # type: ignore
        return cast(NDArray[np.float32], features)

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> NDArray[np.object_]:
        """Names such as ``s12_distance``. They do not depend on ``input_features``."""
        return np.array(self._fitted().feature_names(), dtype=object)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float32"]
        return tags
