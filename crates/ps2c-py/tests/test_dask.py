import os
import subprocess
import sys
from functools import partial

import dask
import dask.array as da
import joblib
import numpy as np
import ps2c.dask
import pytest
from distributed import Client, LocalCluster, get_worker
from numpy.testing import assert_allclose, assert_array_equal
from ps2c import PS2CClassifier, PS2CTransformer
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.metrics import log_loss
from sklearn.model_selection import GridSearchCV

METHODS = ["predict", "predict_proba", "decision_function", "transform"]


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    ) as cluster:
        yield cluster


@pytest.fixture
def client(cluster):
    with Client(cluster) as client:
        client.wait_for_workers(2, timeout=120)
        yield client


def model_for(method, X, y):
    kind = PS2CTransformer if method == "transform" else PS2CClassifier
    return kind(shapelets=24).fit(X, y)


def losing_a_worker(folder):
    """A function that ends the worker that makes the fourth call to it, once in all."""

    def tick():
        get_worker()  # It raises in any other process.
        for call in range(4):
            try:
                (folder / str(call)).touch(exist_ok=False)
            except FileExistsError:
                continue
            if call == 3:
                os._exit(1)
            return

    return tick


def assert_a_worker_was_replaced(client, before):
    client.wait_for_workers(2, timeout=120)
    assert len(set(before.values()) - set(client.run(os.getpid).values())) == 1


@pytest.mark.parametrize("classes", [["b", "a", "a"], ["2", "10", "1"]])
@pytest.mark.parametrize("method", METHODS)
def test_partitions_give_the_local_result(method, classes, waves, client):
    X, y = waves[0], np.array(classes)[waves[1]]
    channels = np.stack([X, X[::-1]], axis=1)
    for data, chunks in (X, ((10, 0, 25, 1), 48)), (X, (7, 20)), (channels, (9, 1, 30)):
        model = model_for(method, data, y)
        expected = getattr(model, method)(data)
        lazy = getattr(ps2c.dask, method)(model, da.from_array(data, chunks))
        assert (lazy.shape, lazy.dtype) == (expected.shape, expected.dtype)
        assert_array_equal(lazy.compute(), expected, strict=True)


def test_partitions_of_unknown_size(waves, fitted, client):
    X = da.from_array(waves[0], (5, 48))
    lazy = ps2c.dask.predict(fitted, X[X[:, 0] > 0.8])
    assert_array_equal(lazy.compute(), fitted.predict(waves[0][waves[0][:, 0] > 0.8]))


def test_a_later_fit_leaves_a_lazy_result_alone(waves, small, client):
    X, y = waves
    first = ps2c.dask.predict(small.fit(X, y), da.from_array(X, 12))
    expected = small.predict(X)
    second = ps2c.dask.predict(small.fit(X, y + 5), da.from_array(X, 12))
    assert_array_equal(da.compute(first, second), [expected, expected + 5])


@pytest.mark.parametrize("method", ["predict_proba", "transform"])
def test_partitions_outlast_a_worker(method, waves, client, tmp_path):
    model, tick = model_for(method, *waves), losing_a_worker(tmp_path)
    X = da.from_array(waves[0], (3, 48)).map_blocks(lambda x: tick() or x, meta=waves[0][:0])
    before = client.run(os.getpid)
    result = getattr(ps2c.dask, method)(model, X).compute()
    assert_array_equal(result, getattr(model, method)(waves[0]))
    assert_a_worker_was_replaced(client, before)


def search(waves, on_score=lambda: None):
    def score(model, X, y):
        on_score()
        return -log_loss(y, model.predict_proba(X))

    grid = {"shapelets": [8, 24], "class_weight": ["uniform", "balanced"]}
    search = GridSearchCV(PS2CClassifier(), grid, cv=3, scoring=score, error_score="raise")
    results = search.fit(*waves).cv_results_
    return [results[f"split{fold}_test_score"] for fold in range(3)]


@pytest.mark.parametrize("backend", [ps2c.dask.Backend, lambda client: "dask"])
def test_a_search_gives_the_local_result(backend, waves, client):
    expected = search(waves)
    with joblib.parallel_config(backend=backend(client), n_jobs=-1):
        assert_array_equal(search(waves, get_worker), expected)


def test_a_search_outlasts_a_worker(waves, client, tmp_path):
    # With this many rows joblib's own backend scatters each fold's indices, and loses some.
    waves = np.tile(waves[0][:, :16], (12, 1)), np.tile(waves[1], 12)
    expected, before = search(waves), client.run(os.getpid)
    with joblib.parallel_config(backend=ps2c.dask.Backend(client)):
        assert_array_equal(search(waves, losing_a_worker(tmp_path)), expected)
    assert_a_worker_was_replaced(client, before)


def test_a_workers_error_reaches_the_caller(waves, fitted, client):
    with pytest.raises(ValueError, match="infinite value"):
        ps2c.dask.predict(fitted, da.full((4, 9), np.inf, chunks=2)).compute()
    with joblib.parallel_config(backend=ps2c.dask.Backend(client)):
        with pytest.raises(ValueError, match="invalid literal"):
            search(waves, partial(int, "x"))
        assert_array_equal(search(waves, get_worker), search(waves))


def test_bad_arguments_are_refused_at_once(waves, fitted, small):
    X = da.from_array(waves[0])
    with pytest.raises(NotFittedError):
        ps2c.dask.predict(small, X)
    with pytest.raises(TypeError, match="must be a PS2CTransformer"):
        ps2c.dask.transform(fitted, X)
    with pytest.raises(TypeError, match="must be a Dask array"):
        ps2c.dask.predict(fitted, waves[0])
    with pytest.raises(ValueError, match="must have the axes"):
        ps2c.dask.predict(fitted, X[0])


def faint(partitions, seed=0, tick=lambda: None):
    """Partitions of 1,000 series, made where they are needed, and sorted by class."""

    def series(labels, block_id):
        tick()
        noise = np.random.default_rng([seed, block_id[0]]).normal(size=(len(labels), 24))
        return noise + 0.9 * (np.arange(24) // 8 == labels[:, None])

    y = da.arange(1000 * partitions, chunks=1000) * 3 // (1000 * partitions)
    return y.map_blocks(series, new_axis=1, chunks=(1000, 24), meta=np.empty((0, 0))), y


def test_a_fit_outlasts_a_worker_and_is_as_good_as_the_local_one(client, tmp_path):
    (X, y), test = da.compute(faint(12), faint(20, seed=1), scheduler="threads")
    local = PS2CClassifier(shapelets=96).fit(X, y)
    lose = losing_a_worker(tmp_path)

    def tick():
        # It counts only once its process holds sums, which are then lost with it.
        if ps2c.dask._dask_sums._held:
            lose()

    before = client.run(os.getpid)
    model = PS2CClassifier(shapelets=96)
    assert ps2c.dask.fit(model, *faint(12, tick=tick)) is model
    assert_a_worker_was_replaced(client, before)
    assert abs(model.score(*test) - local.score(*test)) <= 0.005
    assert [entry["series"] for entry in model.explain().classes] == [4000] * 3
    unharmed = ps2c.dask.fit(PS2CClassifier(shapelets=96), *faint(12))
    assert_allclose(model.predict_proba(test[0]), unharmed.predict_proba(test[0]), atol=1e-3)
    assert not any(client.run(lambda: len(ps2c.dask._dask_sums._held)).values())


def test_a_fits_traffic_does_not_grow_with_the_series(client, monkeypatch):
    def between_workers():
        return sum(
            client.run(lambda dask_worker: dask_worker.transfer_outgoing_bytes_total).values()
        )

    received, collect = [], ps2c.dask._dask_sums._collect

    def recording(*arguments):
        for numbers, sums in collect(*arguments):
            received.append(len(sums))
            yield numbers, sums

    def traffic(partitions):
        received.clear()
        before = between_workers()
        ps2c.dask.fit(PS2CClassifier(shapelets=64), *faint(partitions))
        return between_workers() - before + sum(received)

    monkeypatch.setattr(ps2c.dask._dask_sums, "_collect", recording)
    few, many = traffic(6), traffic(60)
    assert len(received) == 2
    # The further series are 10.4 MB. Only their labels, of 0.4 MB, may travel at each of 3 passes.
    assert many - few < 1_500_000


def test_a_fit_without_a_cluster_takes_any_chunks_and_labels(waves, small):
    X, y = da.compute(*faint(3), scheduler="threads")
    X, y = X.reshape(-1, 2, 12), np.array(["2", "10", "a"], dtype=object)[y]
    models = [
        ps2c.dask.fit(
            PS2CClassifier(shapelets=16), da.from_array(X, chunks), y, channel_names=["x", "y"]
        )
        for chunks in (-1, ((900, 0, 2099, 1), 1, 5))
    ]
    assert models[0].classes_.tolist() == ["10", "2", "a"]
    assert models[0].channel_names_ == ["x", "y"]
    assert_allclose(*(model.predict_proba(X) for model in models), atol=1e-3)
    few = ps2c.dask.fit(clone(small), da.from_array(waves[0], 7), waves[1])
    assert_array_equal(few.predict_proba(waves[0]), small.fit(*waves).predict_proba(waves[0]))


def test_a_failed_fit_names_its_cause_and_changes_nothing(small, client):
    X, y = faint(30)
    with pytest.raises(ValueError, match="ridge or discriminant"):
        ps2c.dask.fit(PS2CClassifier("paper"), X, y)
    with pytest.raises(ValueError, match="a label for each of 30000"):
        ps2c.dask.fit(small, X, y[1:])
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        ps2c.dask.fit(small, X[y > 0], y[y > 0])
    X[29_999, 3] = np.inf
    with pytest.raises(ValueError, match=r"partition 29: .*infinite"):
        ps2c.dask.fit(small, X, y)
    assert not hasattr(small, "classes_")


def test_dask_is_optional():
    script = """
import sys
sys.modules.update(dask=None, distributed=None)
import ps2c
print(ps2c.PS2CClassifier(shapelets=4).fit([[0, 1, 0], [5, 3, 1]], [7, 8]).classes_)
import ps2c.dask
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "[7 8]\n"
    assert "ImportError: ps2c.dask needs Dask" in done.stderr


def test_a_fit_retries_as_the_array_was_annotated(client, tmp_path):
    def fail_once():
        if not (tmp_path / "failed").exists():
            (tmp_path / "failed").touch()
            raise OSError("the store is busy")

    with dask.annotate(retries=2):
        X, y = faint(3, tick=fail_once)
    assert len(ps2c.dask.fit(PS2CClassifier(shapelets=16), X, y).classes_) == 3
    (tmp_path / "failed").unlink()
    with pytest.raises(OSError, match="busy"):
        ps2c.dask.fit(PS2CClassifier(shapelets=16), *faint(3, tick=fail_once))
