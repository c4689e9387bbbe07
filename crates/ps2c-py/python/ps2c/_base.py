"""What the estimators share: parameters, fitting and the model file."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from ps2c import _core, _labels, _settings
from ps2c._frames import TimePoints, refuse_moved, time_points
from ps2c._ids import refuse_misaligned
from ps2c._parameters import Parameters, with_parameters
from ps2c._series import Answers, SeriesLike, time_columns, to_collection
from ps2c._shapes import warn_if_one_recording, warn_if_transposed
from ps2c._source import Path
from ps2c._warnings import ReadWarning, unmatched_channels, warn

Self = TypeVar("Self", bound="PS2CEstimator")

_OF_LABELS = """classes_ : ndarray
    The class labels, sorted, in their original type. A class whose series all have weight 0 is
    never predicted.
estimate_ : dict or None
    The held-out ``accuracy`` and the majority-class baseline, ``chance``. They are measured on
    training series or groups that were used neither to choose the features nor to fit the head (the
    classifier on those features). None for a tree head, or if too few series could be held out. For
    an event detector, use the keys ``recall``, ``precision``, ``f1`` and ``false_per_hour``.
threshold_ : float
    For an event detector only: the minimum score of a detection."""

_ATTRIBUTES = """
Attributes
----------
{own}
params_ : dict
    The value of every parameter. Pass them to a new estimator as keywords to repeat the fit.
n_shapelets_ : int
    The number of shapelets.
n_channels_ : int
    The number of channels that a series must have.
channel_names_ : list of str or None
    The channels' names, if the training data had them.
rate_ : float or None
    The sampling rate of the training series in hertz, if known. Series with another sampling rate
    are resampled to this one.
n_features_in_ : int
    The length of the longest training series. Other lengths are accepted too.
feature_names_in_ : ndarray of str
    The column names of the training frame, if its columns were named time points.
"""


class PS2CEstimator(Parameters, BaseEstimator):
    """The base of every estimator. It learns from labels, unless a subclass says otherwise."""

    # Where scikit-learn routes metadata, the groups of a splitter or a pipeline reach the fit too.
    __metadata_request__fit: ClassVar = {"groups": True}
    # The attributes that belong to its task.
    _OWN: ClassVar = _OF_LABELS
    # What the columns of the training frame were.
    _points: TimePoints | None

    def fit(
        self: Self,
        X: SeriesLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        channel_names: Sequence[str] | None = None,
        groups: ArrayLike | None = None,
    ) -> Self:
        """Fits the model. An error or Ctrl-C leaves the estimator unchanged.

        Parameters
        ----------
        X : array, DataFrame or list
            An array ``(series, time)`` or ``(series, channels, time)``, a DataFrame, or a list with
            an array ``(time,)`` or ``(channels, time)`` or a DataFrame ``(time, channels)`` for
            each series. NaN is a missing value. The model keeps any channel names and ids.
        y : array-like of shape (series,)
            The label or the target of each series.
        sample_weight : array-like of shape (series,), default=None
            The weight of each series. A series of weight 0 is left out.
        channel_names : list of str, default=None
            The names of the channels, for an ``X`` that has none.
        groups : array-like of shape (series,), default=None
            The group of each series, such as its subject. Whole groups are held out to calibrate
            the probabilities or the prediction intervals. An ``X`` from :func:`read` carries its
            own groups.

        Returns
        -------
        self

        Examples
        --------
        >>> model = model.fit(X, y, groups=np.arange(40) % 5)
        """
        if y is None:
            name = type(self).__name__
            raise ValueError(f"{name} requires y to be passed, but the target y is None")
        threads = _settings.threads(self.n_jobs)
        classes, labels = self._encode_for_fit(X, y)
        settings = _settings.to_settings(self._parameters(), classes)
        points = time_points(X)
        X = points.select(X) if points else X
        data = to_collection(
            X,
            labels,
            channel_names,
            groups=groups,
            sample_weight=sample_weight,
            provenance=points.provenance if points else None,
            for_fit=True,
        )
        refuse_misaligned(X, y)
        if channel_names is None:
            warn_if_transposed(X, data)
        if isinstance(labels, list):
            _labels.refuse_merged(classes, *(data.labels or ([], [])), labels)
        model = _core.Model.fit(data, str(self.preset), settings, threads)
        is_weighted = sample_weight is not None and not model.finds_events
        for note in ([] if is_weighted else model.notes) + data.training_notes:
            warn(note)
        self._adopt(model)
        self._adopt_answers(model, classes, _labels.spell(classes))
        self._points = points
        self.__dict__.pop("feature_names_in_", None)
        if columns := time_columns(X):
            self.feature_names_in_ = np.array(columns, dtype=object)
        return self

    def save(self, path: Path) -> None:
        """Writes a model file, which the command line and every later release can also read.

        Parameters
        ----------
        path : path
            The file, which by convention ends in ``.ps2c``.

        Examples
        --------
        >>> model.save("model.ps2c")
        """
        self._fitted().save(path)

    @classmethod
    def load(cls: type[Self], path: Path, *, text_labels: bool = False) -> Self:
        """Reads a model file, from :meth:`save` or from the command line.

        Parameters
        ----------
        path : path
            The model file. Use :func:`ps2c.load` if you do not know the model's task.
        text_labels : bool, default=False
            Keep labels as text. Otherwise they become integers, floats or booleans if the
            conversion is lossless.

        Returns
        -------
        estimator
            A fitted estimator with the parameters stored in the file.

        Examples
        --------
        >>> model.save("model.ps2c")
        >>> type(model).load("model.ps2c").n_shapelets_
        64
        """
        return cls._of(_core.Model.load(path), text_labels)

    @classmethod
    def _of(cls: type[Self], model: _core.Model, text_labels: bool) -> Self:
        classes = _labels.restore(model.classes, text_labels)
        order = np.argsort(classes)
        estimator = cls(**_settings.to_params(model))
        estimator._adopt_answers(
            model, classes[order], np.array(model.classes, object)[order].tolist()
        )
        estimator._adopt(model)
        return estimator

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        tags.input_tags.allow_nan = True
        tags.target_tags.required = True
        return tags

    @staticmethod
    def _encode(y: ArrayLike) -> tuple[NDArray[Any], Answers]:
        """The classes, and what the core is told of each series."""
        return _labels.encode(y)

    def _encode_for_fit(self, X: SeriesLike, y: ArrayLike) -> tuple[NDArray[Any], Answers]:
        return self._encode(y)

    def _adopt_answers(self, model: _core.Model, classes: NDArray[Any], texts: list[str]) -> None:
        """Takes a model whose classes are ``texts`` in some order, and ``classes`` to the user."""
        if _core.target(model):
            raise ValueError("this is a regression model; load it with PS2CRegressor or ps2c.load")
        place = {text: index for index, text in enumerate(model.classes)}
        # The core sorts "2" before "10" and scikit-learn does not: this is each class's column.
        # A class of weight 0 is not in the model, and has the one past the last.
        self._columns = np.array([place.get(text, len(place)) for text in texts])
        self.classes_ = classes
        found = model.estimate
        self.estimate_ = {"accuracy": found[0], "chance": found[1]} if found else None
        self.__dict__.pop("threshold_", None)
        if detection := model.detection:
            self.threshold_ = detection[0]
            self.estimate_ = (self.estimate_ or {}) | (json.loads(detection[1]) or {}) or None

    def _adopt_target(self, target: tuple[str, str]) -> None:
        """Takes the name of a regressor's target, and its held-out errors."""
        self.target_name_, self.estimate_ = target[0], json.loads(target[1])

    def _adopt(self, model: _core.Model) -> None:
        self._model, self._points = model, None
        self.rate_ = model.rate
        self.params_ = _settings.all_params(model)
        self.n_shapelets_ = model.shapelets
        self.n_channels_ = model.channels
        self.channel_names_ = model.channel_names
        self.n_features_in_ = model.max_length

    def _fitted(self) -> _core.Model:
        check_is_fitted(self)
        return self._model

    def _collection(self, X: SeriesLike, y: ArrayLike | None = None) -> _core.Collection:
        """New series, of any length. Named time points must keep their order."""
        model = self._fitted()
        known = list(getattr(self, "feature_names_in_", model.point_names))
        if self._points is not None and self._points.keeps_all:
            refuse_moved(time_columns(X) or [], known)
        if points := time_points(X, model, self._points):
            X = points.select(X)
            refuse_moved(time_columns(X) or [], known)
        data = to_collection(X, None if y is None else self._encode(y)[1])
        refuse_misaligned(X, y)
        if message := self._unmatched(data):
            warn(message)
        warn_if_one_recording(X, data, model)
        data, notes = model.at_rate(data) or (data, [])
        for note in notes:
            warn(note, ReadWarning)
        return data

    def _unmatched(self, data: _core.Collection) -> str | None:
        """A caution, if the data names its channels and the model cannot tell their order."""
        names = data.channel_names
        if names and self.channel_names_ is None and len(names) == self.n_channels_ > 1:
            return unmatched_channels(names)
        return None


def documented(cls: type[Self]) -> type[Self]:
    """Adds the parameters and the attributes to the docstring."""
    cls.__doc__ = with_parameters(cls.__doc__, _ATTRIBUTES.format(own=cls._OWN))
    return cls
