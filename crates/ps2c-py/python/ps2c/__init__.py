"""Time series classification with sampled patterns and shapelets (PS2C, Raza and Kramer)."""

from ps2c._classifier import PS2CClassifier
from ps2c._core import VERSION as _VERSION
from ps2c._dataset import Dataset
from ps2c._explanation import Explanation
from ps2c._read import read
from ps2c._transformer import PS2CTransformer
from ps2c._warnings import ReadWarning

__version__ = _VERSION
__all__ = ["Dataset", "Explanation", "PS2CClassifier", "PS2CTransformer", "ReadWarning", "read"]
