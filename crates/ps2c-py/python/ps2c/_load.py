"""Opens a model file of any task."""

from __future__ import annotations

from ps2c import _core
from ps2c._classifier import PS2CClassifier
from ps2c._regressor import PS2CRegressor
from ps2c._source import Path


def load(path: Path, *, text_labels: bool = False) -> PS2CClassifier | PS2CRegressor:
    """Reads a model file, from an estimator's ``save`` or from the command line.

    Parameters
    ----------
    path : path
        The file.
    text_labels : bool, default=False
        Keep labels as text. Otherwise they become integers, floats or booleans if the conversion is
        lossless.

    Returns
    -------
    PS2CClassifier or PS2CRegressor
        A regressor for a regression model, and a classifier for classification or event detection.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> ps2c.PS2CRegressor(shapelets=16).fit(X, periods).save("model.ps2c")
    >>> type(ps2c.load("model.ps2c")).__name__
    'PS2CRegressor'
    """
    model = _core.Model.load(path)
    if _core.target(model):
        return PS2CRegressor._of(model, text_labels)
    return PS2CClassifier._of(model, text_labels)
