"""An array that remembers what `read` knew of its series, so that it gets to `fit`."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ps2c import _core
from ps2c._forms import is_list

SERIES, CHANNEL, TIME = "series", "channel", "time"
# Beside the names of the axes: for each series its group, and for a segment its `Place`; and one
# text for how all were read.
GROUP, PLACE, PROVENANCE = "group", "place", "provenance"


@dataclass(frozen=True)
class Place:
    """Where a segment lies. It is no tuple, so that NumPy takes it for one item."""

    fields: "_core._Place"
    # For events: the parts of its recording in which a fit mines hard negatives.
    excerpts: list[Any] | None = field(default=None, compare=False, repr=False)


class NamedArray(np.ndarray[Any, Any]):
    """Keeps its names through indexing, copies, pickles and elementwise arithmetic.

    Any other result has none, because a wrong name is worse than no name.
    """

    # What each axis is. NumPy does not copy attributes, so a derived array starts with these.
    _axes: tuple[str, ...] = ()
    # The texts along an axis, or the one text that is left of an axis that was indexed away.
    _names: dict[str, Any] | None = None

    def __getitem__(self, key: Any) -> Any:
        result = super().__getitem__(key)
        if not (self._axes and isinstance(result, NamedArray)):
            return result
        keys = _key_for_each_axis(key, self.ndim)
        if keys is None or len(self._axes) != self.ndim:
            return np.asarray(result)
        axes, names = [], dict(self._names or {})
        for axis, part in zip(self._axes, keys, strict=True):
            if isinstance(part, slice) or part.ndim:
                axes.append(axis)
            for name in names.keys() & ({SERIES, GROUP, PLACE} if axis == SERIES else {axis}):
                names[name] = names[name][part]
            if PROVENANCE in names and not (isinstance(part, slice) and part == slice(None)):
                # Part of the time may have another rate or axis, and part of the channels lacks
                # some of the table's columns.
                if axis == TIME:
                    del names[PROVENANCE]
                elif axis == CHANNEL:
                    names[PROVENANCE] = _core.without_columns(names[PROVENANCE])
        return named(result, tuple(axes), names)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        # Only a ufunc's call has a context, and only one without a signature is elementwise.
        if context and context[0].signature is None and array.shape == self.shape:
            return self._like(array)
        return np.asarray(array) if array.ndim else array[()]

    def astype(self, *args: Any, **kwargs: Any) -> Any:
        return self._like(super().astype(*args, **kwargs))

    def copy(self, order: Any = "C") -> Any:
        return self._like(super().copy(order))

    def sort(self, *args: Any, **kwargs: Any) -> None:
        # np.sort calls this on a copy, which has the names.
        self._axes = ()
        super().sort(*args, **kwargs)

    def __copy__(self) -> Any:
        return self.copy("K")

    def __deepcopy__(self, memo: Any, /) -> Any:
        return self.copy("K")

    def __reduce_ex__(self, protocol: Any, /) -> Any:
        return named, (np.asarray(self), self._axes, self._names or {})

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def _like(self, array: NDArray[Any]) -> NDArray[Any]:
        return named(array, self._axes, self._names or {})


def named(array: NDArray[Any], axes: tuple[str, ...], names: dict[str, Any]) -> NDArray[Any]:
    """A view of ``array``, whose ``axes`` have ``names``. It is plain unless time comes last."""
    if axes[-1:] != (TIME,):
        return np.asarray(array)
    view = array.view(NamedArray)
    view._axes = axes
    view._names = {
        axis: texts if isinstance(texts, str | Place) else np.asarray(texts, object)
        for axis, texts in names.items()
        if texts is not None
    }
    return view


def has_axes(array: object, *, of_many: bool) -> bool:
    """Whether it is known to be many series, or else one series, with its axes in order."""
    return (
        isinstance(array, NamedArray) and bool(array._axes) and (SERIES in array._axes) == of_many
    )


def names_along(array: Any, axis: str, *, of_many: bool) -> list[Any] | None:
    """The ids, groups or other texts that an array carries, if it is used as what it is."""
    texts = array._names.get(axis) if has_axes(array, of_many=of_many) else None
    return None if texts is None else [texts] if isinstance(texts, str | Place) else list(texts)


def _key_for_each_axis(key: Any, ndim: int) -> list[Any] | None:
    """A slice or an index array for each axis, or None if the key may add or move axes."""
    parts = list(key) if isinstance(key, tuple) else [key]
    gap = next((place for place, part in enumerate(parts) if part is ...), len(parts))
    before, after = parts[:gap], parts[gap + 1 :]
    parts = [*before, *[slice(None)] * (ndim - len(before) - len(after)), *after]
    parts = [part if isinstance(part, slice) else np.asarray(part) for part in parts]
    arrays = [part for part in parts if not isinstance(part, slice)]
    numbers = all(part.ndim == 0 and part.dtype.kind in "iu" for part in arrays)
    one_list = len(arrays) == 1 and arrays[0].ndim == 1 and arrays[0].dtype.kind in "iub"
    return parts if numbers or one_list else None


def carried(X: Any, name: str) -> list[Any] | None:
    """What ``X`` carries for its series, as one array or as a list of them that all have it."""
    if not is_list(X):
        return names_along(X, name, of_many=True)
    each = [names_along(series, name, of_many=False) for series in X]
    return [texts[0] for texts in each if texts] if all(each) else None
