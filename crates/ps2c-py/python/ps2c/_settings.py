"""Parameter values between Python and the text that the core takes."""

import re
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import joblib
import numpy as np
from numpy.typing import ArrayLike

from ps2c import _core, _labels

# Far above any valid list, so that the core words most refusals.
_MAX_ITEMS = 1000
_LISTS = ("alphabets", "windows", "views", "features")


def to_settings(params: Mapping[str, Any], classes: ArrayLike = ()) -> list[tuple[str, str]]:
    """The core's settings for an estimator's parameters. None leaves the preset's value."""
    if isinstance(weights := params["class_weight"], Mapping):
        # A key names the class that it equals, as 1 does True.
        own = {label: label for label in np.asarray(classes).tolist()}
        params = {**params, "class_weight": {own.get(k, k): w for k, w in weights.items()}}
    given = {
        name: _text(name, value)
        for name, value in params.items()
        if value is not None and name not in ("preset", "random_state", "n_jobs")
    }
    if "patterns" in given and "shapelets" not in given:
        # Either of the preset's counts would override the count of patterns.
        given = {"shapelets": "none", "candidates": "none", **given}
    if params["random_state"] is not None:
        given["seed"] = str(_seed(params["random_state"]))
    return list(given.items())


def to_params(model: _core.Model) -> dict[str, Any]:
    """The fewest parameters with which an estimator would fit this model again."""
    preset, values = dict(_core.preset_values(model.preset)), dict(model.settings)
    changed = {name for name in values if values[name] != preset[name]}
    if "patterns" in changed:
        changed.add("shapelets")
    kept = {"preset", "random_state", *changed}
    return {name: value for name, value in all_params(model).items() if name in kept}


def all_params(model: _core.Model) -> dict[str, Any]:
    """Every parameter that the model was fitted with, as an estimator takes it."""
    params: dict[str, Any] = {"preset": model.preset}
    for name, text in model.settings:
        is_list = name in _LISTS and text != "auto"
        value = tuple(map(_value, text.split(","))) if is_list else _value(text)
        if name == "class_weight" and "=" in text:
            value = _weights(text)
        params["random_state" if name == "seed" else name] = value
    return params


def threads(n_jobs: int | None) -> int:
    """The number of threads, counted as scikit-learn does, and at most one for each core."""
    if n_jobs is None:
        return 1
    if not isinstance(n_jobs, Integral):
        raise TypeError(f"n_jobs must be a whole number or None, got {n_jobs!r}")
    if n_jobs == 0:
        raise ValueError("n_jobs must be at least 1, or -1 for every core, got 0")
    cores: int = joblib.cpu_count()
    return max(1, cores + 1 + int(n_jobs)) if n_jobs < 0 else min(int(n_jobs), cores)


def _seed(random_state: object) -> int:
    if isinstance(random_state, np.random.RandomState | np.random.Generator):
        return int.from_bytes(random_state.bytes(8), "little")
    expected = "random_state must be from 0 to 2**64 - 1, a NumPy generator or None"
    if not isinstance(random_state, Integral):
        raise TypeError(f"{expected}, got {random_state!r}")
    if not 0 <= int(random_state) < 2**64:
        raise ValueError(f"{expected}, got {random_state!r}")
    return int(random_state)


def _text(name: str, value: object) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str | Real):
        return str(value)
    if isinstance(value, list | tuple | range):
        if value[_MAX_ITEMS:]:
            raise ValueError(f"{name} has more than {_MAX_ITEMS} items")
        return ",".join(_text(name, item) for item in value) or "auto"
    if name == "class_weight" and isinstance(value, Mapping):
        escaped = (re.sub(r"([,\\])", r"\\\1", str(label)) for label in value)
        weights = (
            f"{label}={weight}" for label, weight in zip(escaped, value.values(), strict=True)
        )
        return ",".join(weights) or "uniform"
    raise TypeError(f"{name} must be a number, a name or a list of them, got {value!r}")


def _weights(text: str) -> dict[Any, float]:
    """The dictionary of ``worn=3.0,new=1.0``, with its labels as a model file's are restored."""
    entries = [entry.rpartition("=") for entry in re.findall(r"(?:\\.|[^,\\])+", text, re.S)]
    texts = [re.sub(r"\\(.)", r"\1", entry[0], flags=re.S) for entry in entries]
    labels = _labels.restore(texts, as_text=False).tolist()
    return {label: float(entry[2]) for label, entry in zip(labels, entries, strict=True)}


def _value(text: str) -> Any:
    if text in ("true", "false"):
        return text == "true"
    if text[0].isdigit() and "=" not in text:
        return int(text) if text.isdigit() else float(text)
    return text
