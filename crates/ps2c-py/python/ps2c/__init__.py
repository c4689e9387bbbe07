"""Time series classification with sampled patterns and shapelets (PS2C, Raza and Kramer)."""

from ps2c._classifier import PS2CClassifier
from ps2c._core import VERSION as _VERSION
from ps2c._explanation import Explanation
from ps2c._read import Dataset, read
from ps2c._transformer import PS2CTransformer

__version__ = _VERSION
__all__ = ["Dataset", "Explanation", "PS2CClassifier", "PS2CTransformer", "read"]
