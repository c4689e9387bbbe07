"""The parts of docstrings and signatures that are made from the core's own tables."""

import inspect
import textwrap
from collections.abc import Callable, Iterable
from typing import Any

# How a docstring names the types that the annotations abbreviate.
_TYPES = {
    "Columns": "str, int or list",
    "Path": "path",
    "ArrayLike": "array-like",
    "Sequence[int]": "list of int",
    "Sequence[str]": "list of str",
}


def entries(function: Callable[..., Any], texts: Iterable[tuple[str, str]]) -> str:
    """Some parameters of ``function`` as numpydoc lists them: each with its type and its text."""
    parameters = inspect.signature(function).parameters

    def entry(name: str, text: str) -> str:
        kinds = function.__annotations__[name].removesuffix(" | None").split(" | ")
        kind = " or ".join(_TYPES.get(kind, kind) for kind in kinds)
        body = textwrap.indent(textwrap.fill(text, 92), "    ")
        return f"{name} : {kind}, default={parameters[name].default!r}\n{body}"

    return "\n".join(entry(name, text) for name, text in texts)


def shorten_signature(function: Callable[..., Any]) -> None:
    """Lets ``help`` show a long signature without the types, which the docstring has."""
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    vars(function)["__signature__"] = signature.replace(parameters=bare)
