"""Every public name has a numpydoc docstring, whose example runs."""

import doctest
import inspect
import re

import dask.array as da
import matplotlib
import numpy as np
import pandas as pd
import ps2c
import ps2c.aeon
import ps2c.dask
import pytest

matplotlib.use("agg")

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (ps2c, ps2c.plot, ps2c.aeon, ps2c.dask)
    for name in module.__all__
    if name not in ("ReadWarning", "Backend")
}


def with_methods(item):
    """The function, or the class and the public methods that this package has written."""
    methods = inspect.getmembers(item, inspect.isroutine) if inspect.isclass(item) else []
    return [item] + [
        method
        for name, method in methods
        if not name.startswith("_") and (getattr(method, "__module__", None) or "")[:4] == "ps2c"
    ]


@pytest.mark.parametrize("name", PUBLIC)
def test_each_parameter_has_its_type_and_its_default(name):
    for item in with_methods(PUBLIC[name]):
        if inspect.isclass(item) and not hasattr(item, "fit"):
            continue
        text = re.sub(r"(?m)^(\w+), (\w+)( : .*)", r"\1\3\n\2\3", inspect.getdoc(item))
        for parameter in inspect.signature(item).parameters.values():
            if parameter.name == "self":
                continue
            entry = re.search(rf"(?m)^\*{{0,2}}{parameter.name} : (.+)", text)
            assert entry, f"{item.__qualname__} does not describe {parameter.name}"
            assert ("default=" in entry[1]) == (parameter.default is not parameter.empty), entry[0]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", PUBLIC)
def test_each_example_runs(name, tmp_path, monkeypatch):
    """The example of a method goes on from that of its class."""
    monkeypatch.chdir(tmp_path)
    names = {"da": da, "np": np, "pd": pd, "ps2c": ps2c}
    for item in with_methods(PUBLIC[name]):
        test = doctest.DocTestParser().get_doctest(inspect.getdoc(item), names, name, None, 0)
        assert test.examples, f"{item.__qualname__} has no example"
        assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
        names = test.globs if item is PUBLIC[name] else names


@pytest.mark.parametrize("name", PUBLIC)
def test_help_can_show_each_signature(name):
    for item in with_methods(PUBLIC[name]):
        if inspect.isroutine(item):
            parameters = inspect.signature(item).parameters.values()
            assert all(len(str(parameter)) < 80 for parameter in parameters), item
