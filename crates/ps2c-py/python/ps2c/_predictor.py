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

        The score is the fraction of training series that lie at least as far from the rest of the
        training data as this series does. About one in-distribution series in twenty scores 0.05 or
        less. A series that is unlike anything in training, such as one from a dead sensor, scores
        0, however confident its prediction is.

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
            A name that ends in ``.h`` writes a C header. A name that ends in ``.ps2c`` writes the
            model file without its training series and ids.
        prefix : str, default="ps2c"
            The prefix of the identifiers in the C code.
        max_length : int, default=None
            The maximum series length. None means the length of the longest training series.
        familiarity : bool, default=False
            Also compute :meth:`familiarity` (an out-of-distribution score) in the C code.
        example : bool, default=False
            Also write ``main.c``, a program that runs the model on a CSV.
        self_test : bool, default=False
            Add ``ps2c_self_test``, which checks the results on your compiler and board.
        arduino : bool, default=False
            Write an Arduino library into the folder ``path``.
        segment, hop : int or str, default=None
            The window length and the stride for a stream. None uses the model's values.
        smooth : bool, default=False
            Smooth the labels of a stream, with a short delay.
        threshold : float, default=None
            The minimum score of a detection, or the probability below which ``reject`` applies.
        reject : str, default=None
            The label for rejected predictions, as in :meth:`PS2CClassifier.predict`.
        interval : float, default=None
            For regression: the coverage of the prediction intervals.
        samples : array, DataFrame or list, default=None
            Write these series, instead of the model, in the format that ``main.c`` reads.

        Returns
        -------
        dict
            For a C export: ``flash``, ``ram`` and ``stream_ram`` in bytes, and ``max_length``,
            ``segment``, ``hop`` and the sampling ``rate``. The C code orders the classes as in
            ``ps2c_classes``, which may differ from the order of ``classes_``.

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
