import multiprocessing
import signal
import sys
import threading
import time

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from ps2c import PS2CClassifier, _core
from sklearn.base import clone

posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs fork and POSIX signals")


def in_a_fork(work):
    """The result of `work` in a forked child. A child that hangs is killed and fails the test."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(work()))
    child.start()
    sender.close()
    try:
        assert receiver.poll(120), "the child did not finish"
        return receiver.recv()
    finally:
        child.kill()
        child.join()


@posix
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_fits_and_predicts(waves, small):
    X, y = waves
    expected = small.set_params(n_jobs=2).fit(X, y).predict_proba(X)
    results = in_a_fork(lambda: [small.predict_proba(X), clone(small).fit(X, y).predict_proba(X)])
    assert_array_equal(results, [expected, expected])


def interrupt(work, name):
    """Runs `work`, and sends Ctrl-C from another thread once the core's `name` has been entered.

    That thread can run only if the core releases the GIL.
    """
    entered = threading.Event()

    def notice(frame, event, function):
        if event == "c_call" and function.__qualname__ == getattr(_core.Model, name).__qualname__:
            entered.set()

    def send():
        entered.wait()
        time.sleep(0.3)
        signal.raise_signal(signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=send).start()
    sys.setprofile(notice)
    try:
        work()
    except KeyboardInterrupt:
        return True
    finally:
        sys.setprofile(None)
    return False


@posix
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_ctrl_c_stops_a_long_fit(waves):
    def work():
        rng = np.random.default_rng(0)
        X, y = rng.normal(size=(4000, 16)), rng.integers(2, size=4000)
        model = PS2CClassifier(head="extra-trees", trees=100_000, shapelets=64)
        stopped = interrupt(lambda: model.fit(X, y), "fit")
        untouched = not hasattr(model, "classes_")
        model.set_params(trees=20).fit(waves[0][:24], waves[1][:24])
        return stopped, untouched, model.score(waves[0][24:], waves[1][24:]) > 0.8

    assert in_a_fork(work) == (True, True, True)


@posix
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_ctrl_c_stops_a_long_prediction(waves):
    def work():
        model = PS2CClassifier(shapelets=10_000).fit(*waves)
        X = np.broadcast_to(np.tile(waves[0][0], 100), (10_000, 4800))
        return interrupt(lambda: model.predict(X), "classify")

    assert in_a_fork(work)


def test_threads_share_a_model(waves, fitted):
    results = []
    threads = [
        threading.Thread(target=lambda: results.append(fitted.predict_proba(waves[0])))
        for _ in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert_array_equal(results, [fitted.predict_proba(waves[0])] * 4)
