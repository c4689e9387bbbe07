"""What the classifier and the regressor share, beyond fitting."""

from __future__ import annotations

import pathlib
from typing import Any

import numpy as np

from ps2c._base import PS2CEstimator
from ps2c._export import export
from ps2c._series import Floats, SeriesLike
from ps2c._settings import threads
from ps2c._source import Path


class PS2CPredictor(PS2CEstimator):
    """The base of :class:`PS2CClassifier` and :class:`PS2CRegressor`."""

    def familiarity(self, X: SeriesLike) -> Floats:
        """An out-of-distribution score for each series.

        It is the share of training series that lie at least as far from the others. About one
        ordinary series in twenty has 0.05 or less. A series that is unlike anything in training, as
        from a dead sensor, has 0, however confident its prediction looks.

        Parameters
        ----------
        X : array, DataFrame or list
            The series, in any form that :meth:`fit` takes.

        Returns
        -------
        ndarray of shape (series,)
            From 0 to 1.

        Examples
        --------
        >>> model.familiarity(0 * X[:1]).tolist()
        [0.0]
        """
        return np.array(self._fitted().familiarity(self._collection(X), threads(self.n_jobs)))

    def export(
        self,
        path: Path,
        *,
        prefix: str = "ps2c",
        max_length: int | None = None,
        familiarity: bool = False,
        example: bool = False,
        self_test: bool = False,
        arduino: bool = False,
        segment: int | str | None = None,
        hop: int | str | None = None,
        smooth: bool = False,
        threshold: float | None = None,
        reject: str | None = None,
        interval: float | None = None,
        samples: SeriesLike | None = None,
    ) -> dict[str, Any]:
        """Writes the model for a device, as ``ps2c export`` does.

        Parameters
        ----------
        path : path
            A name that ends in ``.h`` gets a C header. One that ends in ``.ps2c`` gets the model
            file without its training series and ids.
        prefix : str, default="ps2c"
            What the names in the C start with.
        max_length : int, default=None
            The most points in a series. None is the longest in training.
        familiarity : bool, default=False
            Let the C compute familiarity too.
        example : bool, default=False
            Also write ``main.c``, a program that runs the model on a CSV.
        self_test : bool, default=False
            Add ``ps2c_self_test``, which checks a compiler and a board.
        arduino : bool, default=False
            Write an Arduino library into the folder ``path``.
        segment, hop : int or str, default=None
            How the C cuts a stream, in place of the model's own window and stride.
        smooth : bool, default=False
            Smooth the labels of a stream, with a short delay.
        threshold : float, default=None
            The score that an event needs, or the probability under which ``reject`` applies.
        reject : str, default=None
            The label of a prediction that is not to be trusted.
        interval : float, default=None
            For regression: the coverage of the prediction intervals.
        samples : array, DataFrame or list, default=None
            Write no model, but these series in the form that ``main.c`` reads.

        Returns
        -------
        dict
            For C: the bytes of ``flash``, ``ram`` and ``stream_ram``, and the ``max_length``,
            ``segment``, ``hop`` and ``rate``. The classes of the C are in the order of
            ``ps2c_classes``, which may not be that of ``classes_``.

        Examples
        --------
        >>> model.export("model.h")["max_length"]
        60
        """
        return export(
            self._fitted(),
            pathlib.Path(path),
            prefix=prefix,
            max_length=max_length,
            familiarity=familiarity,
            example=example,
            self_test=self_test,
            arduino=arduino,
            segment=segment,
            hop=hop,
            smooth=smooth,
            threshold=threshold,
            reject=reject,
            interval=interval,
            samples=None if samples is None else self._collection(samples),
        )
