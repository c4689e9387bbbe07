"""What the classifier and the regressor share, beyond fitting."""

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
        """For each series, the share of training series that lie at least as far from the others.

        About one ordinary series in twenty has 0.05 or less. One that is unlike anything in
        training, as from a dead sensor, has 0, however sure its answer looks.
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

        A name that ends in ``.h`` gets a C header, whose names start with ``prefix``, and
        ``example`` writes a ``main.c`` beside it. The result has the bytes of ``flash``, ``ram``
        and ``stream_ram`` that it needs, its ``max_length``, ``segment`` and ``hop``, and its
        ``rate``. Its classes are in the order of ``ps2c_classes``, not always that of ``classes_``.
        ``self_test`` adds ``ps2c_self_test``, and ``arduino`` writes a library to a folder instead.
        ``segment`` and ``hop`` say how the C cuts a stream. ``smooth``, ``threshold`` and
        ``reject`` say how a classifier decides, and ``interval`` gives a regressor's range.

        A name that ends in ``.ps2c`` gets the model file without its training series and ids. With
        ``samples``, the file gets those series in the form that ``main.c`` always reads. The result
        is then empty.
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
