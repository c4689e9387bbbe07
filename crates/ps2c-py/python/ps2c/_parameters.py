"""The parameters that every estimator takes, in scikit-learn's classes and in aeon's."""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ps2c import _core
from ps2c._docs import entries, shorten_signature

_DOC = """

Parameters
----------
preset : {{"default", "paper", "compact", "fast"}}, default="default"
    Supplies the value of each parameter that is left at None. Where a parameter allows it, the
    string "none" removes the limit or the count.
{core}
random_state : int or NumPy generator, default=None
    The seed of every random choice. None means seed 0, as on the command line.
n_jobs : int, default=None
    The number of threads. None means one thread, and -1 means one for each core. Results do not
    depend on the number of threads.
"""


class Parameters:
    """Keeps the parameters as they were given."""

    preset: str
    n_jobs: int | None

    def __init__(
        self,
        preset: str = "default",
        *,
        head: str | None = None,
        shapelets: int | str | None = None,
        patterns: int | None = None,
        candidates: int | str | None = None,
        sampling: str | None = None,
        per_class: bool | None = None,
        scheme: str | None = None,
        distance: str | None = None,
        alphabets: Sequence[int] | int | str | None = None,
        windows: Sequence[int] | int | str | None = None,
        min_pattern_length: int | None = None,
        max_pattern_length: int | None = None,
        min_quality: float | None = None,
        temperature: float | None = None,
        sample_points: int | str | None = None,
        bands: int | str | None = None,
        views: Sequence[str] | None = None,
        shapelet_length: int | None = None,
        normalised: float | None = None,
        padded: bool | None = None,
        features: Sequence[str] | None = None,
        counts: int | str | None = None,
        levels: int | str | None = None,
        statistics: int | str | None = None,
        clip: float | str | None = None,
        family: int | str | None = None,
        class_weight: str | Mapping[Any, float] | None = None,
        trees: int | None = None,
        max_depth: int | str | None = None,
        false_alarms: float | str | None = None,
        random_state: int | np.random.RandomState | np.random.Generator | None = None,
        n_jobs: int | None = None,
    ) -> None:
        vars(self).update({name: value for name, value in locals().items() if name in _NAMES})
        super().__init__()

    def _parameters(self) -> dict[str, Any]:
        """Without any that a subclass adds, which are not the core's."""
        return {name: getattr(self, name) for name in _NAMES}


_, *_NAMES = inspect.signature(Parameters.__init__).parameters
shorten_signature(Parameters.__init__)


def with_parameters(docstring: str | None, more: str = "") -> str:
    """The docstring, with the core's list of parameters and ``more`` before its examples."""
    presets = dict(_core.preset_values("default"))
    texts = [
        (name, f"{text} The default preset uses {presets[name]}.")
        for name, text in _core.PARAMETERS
        if name != "seed"
    ]
    summary, heading, examples = inspect.cleandoc(docstring or "").partition("\nExamples\n")
    core = entries(Parameters.__init__, texts)
    return summary.rstrip() + _DOC.format(core=core) + more + heading + examples
