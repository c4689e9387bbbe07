"""Warnings, which point at the caller's line."""

import inspect
import warnings


class ReadWarning(UserWarning):
    """A warning that :func:`read` inferred a setting, dropped data or imputed missing values."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warns from the first frame outside this package and scikit-learn."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("ps2c", "sklearn"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def unmatched_channels(names: list[str]) -> str:
    """What to say of named channels for a model that has no names."""
    return (
        f"the model has no channel names, so the channels {names} are matched by position and "
        "may not be in the training order; fit the model with channel_names= to check the order"
    )
