"""Time series classification with sampled patterns and shapelets (PS2C, Raza and Kramer)."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ps2c._core import VERSION as _VERSION

__version__ = _VERSION
__all__ = [
    "Comparison",
    "Dataset",
    "Evaluation",
    "Explanation",
    "PS2CClassifier",
    "PS2CRegressor",
    "PS2CTransformer",
    "ReadWarning",
    "Reasons",
    "compare",
    "evaluate",
    "load",
    "read",
]

if TYPE_CHECKING:
    from ps2c._classifier import PS2CClassifier
    from ps2c._compare import Comparison, compare
    from ps2c._dataset import Dataset
    from ps2c._evaluate import evaluate
    from ps2c._evaluation import Evaluation
    from ps2c._explanation import Explanation
    from ps2c._load import load
    from ps2c._read import read
    from ps2c._reasons import Reasons
    from ps2c._regressor import PS2CRegressor
    from ps2c._transformer import PS2CTransformer
    from ps2c._warnings import ReadWarning
else:
    # Each is imported on first use, so that the command does not wait for scikit-learn.
    _MODULES = {
        "Comparison": "_compare",
        "Dataset": "_dataset",
        "Evaluation": "_evaluation",
        "Explanation": "_explanation",
        "PS2CClassifier": "_classifier",
        "PS2CRegressor": "_regressor",
        "PS2CTransformer": "_transformer",
        "ReadWarning": "_warnings",
        "Reasons": "_reasons",
        "compare": "_compare",
        "evaluate": "_evaluate",
        "load": "_load",
        "read": "_read",
    }

    def __getattr__(name: str) -> object:
        if name == "plot":
            return _import_module("ps2c.plot")
        if name not in _MODULES:
            raise AttributeError(f"module 'ps2c' has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f"ps2c.{_MODULES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
