"""Sums over the partitions of a Dask array.

Sums are far larger than a partition, so a task does not return them. It adds to those of its
process, which are collected once, with the list of the partitions in them. Whatever is missing from
those lists, as after the loss of a worker, is summed again.
"""

import asyncio
import threading
import uuid
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from distributed import Client, get_client
from numpy.typing import NDArray

from ps2c import _core
from ps2c._dask_partitions import Encode, Partitions
from ps2c._series import to_collection

# How often partitions are handed out again before the fit gives up.
_ROUNDS = 5


@dataclass
class _Held:
    """What one process has summed in one round. A thread takes idle sums, or starts new ones."""

    idle: list[_core.Sums] = field(default_factory=list)
    started: set[int] = field(default_factory=set)
    finished: set[int] = field(default_factory=set)


_held: dict[str, _Held] = {}
_lock = threading.Lock()


def total(first: _core.Model, sizes: dict[str, int], parts: Partitions, threads: int) -> _core.Sums:
    """The sums of every partition, each counted once."""
    sums, missing = _core.Sums(first, sizes), set(parts.numbers)
    client = _client()
    for _ in range(_ROUNDS):
        key = uuid.uuid4().hex
        tasks = parts.tasks(_add, (key, first, sizes, parts.encode, threads), sorted(missing))
        try:
            # Without a cluster, only threads share this process's sums.
            parts.compute(tasks, scheduler=client or "threads")
            for numbers, summed in _collect(client, key, threads):
                # A partition may have been run on two workers, and cannot be taken out again.
                if numbers and numbers <= missing:
                    sums.merge(summed)
                    missing -= numbers
        finally:
            _forget(key)
            if client is not None and client.status == "running":
                client.run(_forget, key, on_error="ignore")
        if not missing:
            return sums
    raise RuntimeError(
        f"workers were lost {_ROUNDS} times before their partial sums could be collected; "
        "check the workers' logs and memory limits"
    )


def _client() -> Client | None:
    try:
        return get_client()
    except ValueError:
        return None


def _collect(client: Client | None, key: str, threads: int) -> Iterator[tuple[set[int], bytes]]:
    """One process's sums at a time, so that the caller never holds more."""
    if client is None:
        yield _take(key, threads)
        return
    for worker in client.nthreads():
        task = client.run(_take_apart, key, threads, workers=[worker], on_error="ignore")
        yield from task.values()


def _add(
    number: int,
    series: NDArray[Any],
    labels: NDArray[Any],
    shared: tuple[str, _core.Model, dict[str, int], Encode, int],
) -> None:
    key, first, sizes, encode, threads = shared
    with _lock:
        held = _held.setdefault(key, _Held())
        if number in held.started:
            return
        held.started.add(number)
        sums = held.idle.pop() if held.idle else None
    sums = sums or _core.Sums(first, sizes)
    try:
        sums.add(to_collection(series, encode(labels)[1]), threads)
    except ValueError as error:
        raise ValueError(f"partition {number}: {error}") from None
    with _lock:
        held.idle.append(sums)
        held.finished.add(number)


def _take(key: str, threads: int) -> tuple[set[int], bytes]:
    with _lock:
        held = _held.pop(key, _Held())
        # Sums that are in use, or that an error spoilt, hold partitions that count as finished.
        if not held.idle or held.started != held.finished:
            return set(), b""
    sums, *others = held.idle
    for other in others:
        sums.merge(other.take_bytes(threads))
    return held.finished, sums.take_bytes(threads)


async def _take_apart(key: str, threads: int) -> tuple[set[int], bytes]:
    """On a thread of its own, so that the worker goes on answering the scheduler."""
    return await asyncio.to_thread(_take, key, threads)


def _forget(key: str) -> None:
    with _lock:
        _held.pop(key, None)
