"""Any scikit-learn estimator, as the core's evaluation calls it for each split."""

from typing import Any

import numpy as np
import sklearn
from numpy.typing import NDArray
from sklearn.base import clone
from sklearn.utils.metadata_routing import get_routing_for_object
from sklearn.utils.validation import has_fit_parameter

from ps2c import _core, _labels
from ps2c._series import from_collection


class Learner:
    """Fits a clone of the estimator to a training set, and predicts a test set."""

    def __init__(self, estimator: Any, classes: NDArray[Any] | None) -> None:
        self._estimator, self._config = clone(estimator), sklearn.get_config()
        self._classes = (
            {} if classes is None else dict(zip(_labels.spell(classes), classes, strict=True))
        )
        # The metrics that the estimator's outputs cannot support.
        self.unknown: set[str] = set()

    def __call__(self, train: _core.Collection, test: _core.Collection) -> Any:
        # The core calls from a thread of its own, and scikit-learn's configuration is per thread.
        with sklearn.config_context(**self._config):
            if (labels := train.labels) is None:
                model = self._fit(train, np.array(train.targets))
                return np.ravel(model.predict(from_collection(test))).tolist()
            texts, indices = labels
            known = all(text in self._classes for text in texts)
            classes = (
                np.array([self._classes[t] for t in texts])
                if known
                else _labels.restore(texts, False)
            )
            model, X = self._fit(train, classes[indices]), from_collection(test)
            place = {label: index for index, label in enumerate(classes.tolist())}
            try:
                predicted = [place[label] for label in np.ravel(model.predict(X)).tolist()]
            except KeyError as error:
                raise ValueError(
                    f"the estimator predicted {error}, which is not a class in the training set"
                ) from None
            probabilities = np.eye(len(place))[predicted]
            if (scores := self._scores(model, X)) is not None:
                probabilities[:] = 0
                probabilities[:, [place[label] for label in model.classes_.tolist()]] = scores
            return predicted, probabilities

    def _fit(self, train: _core.Collection, y: NDArray[Any]) -> Any:
        """Passes the groups and the weights to the steps that ask for them."""
        model, X = clone(self._estimator), from_collection(train)
        given = {"groups": train.groups or train.units, "sample_weight": train.weights}
        given = {name: values for name, values in given.items() if values is not None}
        direct = {name for name in given if has_fit_parameter(model, name)}
        with sklearn.config_context(enable_metadata_routing=True):
            routed = set(get_routing_for_object(model).consumes("fit", list(given))) - direct
        if "sample_weight" in given.keys() - direct - routed:
            raise ValueError(
                "the estimator takes no sample weights; in a pipeline, request them with "
                "set_fit_request(sample_weight=True)"
            )
        keywords = {name: np.array(given[name]) for name in direct | routed}
        with sklearn.config_context(enable_metadata_routing=bool(routed) or None):
            return model.fit(X, y, **keywords)

    def _scores(self, model: Any, X: Any) -> Any:
        """The probabilities, or else scores that only rank as probabilities would, or None."""
        if hasattr(model, "predict_proba"):
            return model.predict_proba(X)
        self.unknown.add("log_loss")
        if not hasattr(model, "decision_function"):
            self.unknown.add("auc")
            return None
        scores = np.asarray(model.decision_function(X), np.float64)
        scores = np.column_stack([-scores, scores]) if scores.ndim == 1 else scores
        return 0.5 + np.arctan(scores) / np.pi
