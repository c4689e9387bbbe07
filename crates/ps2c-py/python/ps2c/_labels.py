"""Labels between Python, where they have a type, and the core, where they are text."""

import re
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import column_or_1d
from sklearn.utils.multiclass import check_classification_targets

# A leading zero marks a code, such as 007, which stays text.
_INTEGER = re.compile(r"[+-]?(0|[1-9][0-9]{0,18})")
_NUMBER = re.compile(_INTEGER.pattern + r"(\.[0-9]*)?([eE][+-]?[0-9]{1,3})?")


def encode(y: ArrayLike) -> tuple[NDArray[Any], list[str]]:
    """The classes in scikit-learn's order, and the text of each series' label."""
    labels = np.asarray(y)
    column_or_1d(labels, warn=True)
    labels = labels.ravel()
    if labels.dtype.kind in "OU" and not (isinstance(y, np.ndarray) and y.dtype.kind == "U"):
        _refuse_mixed(np.asarray(y, dtype=object).ravel())
    if labels.dtype.kind == "O" and hasattr(y, "isna"):
        # Before pandas 2.2, the nullable integers and booleans become objects.
        if np.any(y.isna()):
            raise ValueError("y has a missing value, but every series needs a label")
        if not any(isinstance(label, str) for label in labels):
            labels = np.array(labels.tolist())
    if labels.dtype.kind == "f" and not np.isfinite(labels).all():
        raise ValueError("y contains NaN or infinity, but every series needs a label")
    check_classification_targets(labels)
    classes, indices = np.unique(labels, return_inverse=True)
    texts = spell(classes)
    return classes, [texts[index] for index in indices]


def encode_targets(y: ArrayLike) -> NDArray[np.float64]:
    """The targets of regression, which must be finite."""
    given = np.ma.filled(y.astype(float), np.nan) if isinstance(y, np.ma.MaskedArray) else y
    column = column_or_1d(given, warn=True)
    try:
        targets = np.asarray(column, np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"y must hold numbers for regression; use PS2CClassifier for class labels: {error}"
        ) from None
    if not np.isfinite(targets).all():
        raise ValueError("y contains NaN or infinity; leave out the series that have no target")
    return targets


def is_continuous(y: ArrayLike) -> bool:
    """Whether scikit-learn would take ``y`` for the target of a regression."""
    values = np.asarray(y)
    return values.dtype.kind == "f" and bool((values[np.isfinite(values)] % 1).any())


def spell(classes: NDArray[Any]) -> list[str]:
    """The text that the core, and so a model file, holds for each class."""
    return [str(label) for label in classes.tolist()]


def refuse_merged(classes: NDArray[Any], kept: list[str], indices: list[int], y: list[str]) -> None:
    """Refuses labels that differ in Python but are one class to the core."""
    if len(kept) < len(classes):
        pairs = zip(y, (kept[index] for index in indices), strict=True)
        label, twin = next(pair for pair in pairs if pair[0] != pair[1])
        raise ValueError(
            f"the labels {twin!r} and {label!r} are the same number, so they would be one class; "
            "use one spelling for both, or rename one of them"
        )


def restore(texts: list[str], as_text: bool) -> NDArray[Any]:
    """Classes as integers, floats or booleans if that loses nothing, or else as text.

    Fractions stay text, because scikit-learn takes them for a regression target.
    """
    if not as_text:
        if set(texts) <= {"False", "True"}:
            return np.array([text == "True" for text in texts])
        if all(_INTEGER.fullmatch(text) and -(2**63) <= int(text) < 2**63 for text in texts):
            return np.array([int(text) for text in texts], dtype=np.int64)
        if all(map(_is_whole_float, texts)):
            return np.array([float(text) for text in texts])
    return np.array(texts)


def _is_whole_float(text: str) -> bool:
    if not _NUMBER.fullmatch(text):
        return False
    value = float(text)
    return value.is_integer() and abs(value) <= 2**53 and Decimal(value) == Decimal(text)


def _refuse_mixed(labels: NDArray[Any]) -> None:
    """NumPy would make one label of 1 and "1", and the label "nan" of a missing one."""
    is_text = [isinstance(label, str) for label in labels]
    if any(is_text) and not all(is_text):
        row = is_text.index(False)
        raise ValueError(
            f"y mixes text and non-text labels: row {row + 1} has {labels[row]!r}; "
            "give every series a label of the same type"
        )
