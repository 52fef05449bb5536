"""The link to a scheduler: checks its workers, supplies them, and runs tasks on them."""

import asyncio
import contextlib
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent import futures
from typing import Any

import distributed

from ...errors import CancelledError, InputError
from . import worker
from .client import Client
from .packing import pack
from .versions import check_engine, check_platforms

CONNECT_S = 10.0
WAIT_FOR_WORKERS_S = 30.0  # time for a lost one to be started again
_POLL_S = 0.5
_LOST = (
    ConnectionError,
    futures.CancelledError,
    asyncio.CancelledError,
    distributed.comm.CommClosedError,
)
_OR_HERE = "or leave the scheduler's address empty to work on this computer."


def _entry(module: str) -> Callable[..., Any]:
    # A nested function travels whole, so it runs where the engine is missing, and can say so.
    def call(name: str, *arguments: Any) -> Any:
        import importlib

        try:
            function = getattr(importlib.import_module(module), name)
        except (ImportError, AttributeError):
            return None
        return function(*arguments)

    return call


_IN_WORKER = _entry(worker.__name__)


class Connection:
    """Threads may share one. Every method may wait on the network."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client: Any = None
        self._lock = threading.Lock()
        self._calls, self._is_closed, self._calls_changed = 0, False, threading.Condition()
        self._checked: set[str] = set()
        self._sent: set[str] = set()
        self._supplied_s = self._staffed_s = 0.0

    def supply(self, parcels: Mapping[str, object], since_s: float | None = None) -> int:
        """Send each worker those that it lacks, in order, and count the workers' threads.

        With `since_s`, a worker was found lacking by a task that was sent at that time.
        """
        with self._call(), self._lock, self._explained():
            if self._client is None:
                self._client = self._connect()
            threads = self._client.nthreads()
            if since_s is None and not threads:
                raise InputError(
                    f"The scheduler has no workers. Start some with `dask worker`, {_OR_HERE}"
                )
            if since_s is None or since_s >= self._supplied_s:
                if since_s is not None or not self._checked >= set(threads):
                    self._checked = self._check(list(threads))
                self._send(parcels, [each for each in threads if each in self._checked])
                self._supplied_s = self._staffed_s = time.monotonic()
            return sum(threads.values())

    def run(self, key: str, firsts: range, is_over: threading.Event) -> tuple[bytes, int] | None:
        """See `worker.run`. The scheduler gives a lost worker's tasks to the others."""
        with self._call(), self._explained():
            task = self._client.submit(_IN_WORKER, "run", key, firsts, pure=False)
            fetch = self._client.fetch(task)
            try:
                while not futures.wait([fetch], _POLL_S).done:
                    if is_over.is_set():
                        raise CancelledError("Cancelled.")
                    self._check_staffed()
                return fetch.result()
            finally:
                task.release()

    def forget(self, keys: Sequence[str]) -> None:
        """Free the workers' memory, if they can still be reached."""
        with contextlib.suppress(CancelledError), self._call(), self._lock:
            self._forget(keys)

    def close(self) -> None:
        """Leave nothing of ours on the cluster."""
        with self._calls_changed:
            self._is_closed = True
            self._calls_changed.wait_for(lambda: not self._calls, CONNECT_S)
        with self._lock:  # a cancelled step may still be connecting
            if self._client is not None:
                self._forget(list(self._sent))
                with contextlib.suppress(Exception):
                    self._client.close()

    @contextlib.contextmanager
    def _call(self) -> Iterator[None]:
        """Closing stops Dask's event loop, so it waits for these: they would never be answered."""
        with self._calls_changed:
            if self._is_closed:
                raise CancelledError("Cancelled.")
            self._calls += 1
        try:
            yield
        finally:
            with self._calls_changed:
                self._calls -= 1
                self._calls_changed.notify_all()

    def _forget(self, keys: Sequence[str]) -> None:
        self._sent.difference_update(keys)
        with contextlib.suppress(Exception):
            self._everywhere(list(self._client.nthreads()), "forget", keys)

    def _connect(self) -> Any:
        try:
            return Client(self._address, timeout=CONNECT_S, set_as_default=False)
        except Exception:  # of many kinds, and their text holds the address
            hint = " and Dask's TLS settings" if self._address.startswith("tls") else ""
            raise InputError(
                f"The scheduler cannot be reached. Check that it is running, check its address"
                f"{hint}, {_OR_HERE}"
            ) from None

    def _check(self, workers: list[str]) -> set[str]:
        check_platforms(self._client.get_versions())  # before any code of ours is sent
        engines = self._everywhere(workers, "versions")
        for each in engines.values():
            check_engine(each)
        return set(engines)

    def _send(self, parcels: Mapping[str, object], workers: list[str]) -> None:
        lacking = self._everywhere(workers, "lacking", list(parcels))
        earlier: dict[str, object] = {}
        for key, thing in parcels.items():
            if needy := [each for each, keys in lacking.items() if key in (keys or ())]:
                self._sent.add(key)
                self._everywhere(needy, "keep", key, pack(thing, earlier))
            earlier[key] = thing

    def _everywhere(self, workers: list[str], *call: Any) -> dict[str, Any]:
        """The answers of those that are still there."""
        answers = self._client.run(_IN_WORKER, *call, workers=workers, on_error="return")
        for answer in answers.values():
            if isinstance(answer, Exception) and not isinstance(answer, OSError):
                raise answer
        return {each: answer for each, answer in answers.items() if not isinstance(answer, OSError)}

    def _check_staffed(self) -> None:
        if self._client.status != "running":
            raise ConnectionError
        if time.monotonic() - self._staffed_s > _POLL_S and self._client.nthreads():
            self._staffed_s = time.monotonic()
        if time.monotonic() - self._staffed_s > WAIT_FOR_WORKERS_S:
            raise InputError(f"The scheduler has lost all its workers. Start some, {_OR_HERE}")

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except distributed.KilledWorker:
            raise InputError(
                f"Several workers died on the same runs. Give each more memory, {_OR_HERE}"
            ) from None
        except (Exception, asyncio.CancelledError) as error:
            is_lost = self._client is not None and self._client.status != "running"
            if is_lost or isinstance(error, _LOST):
                raise InputError(
                    f"The connection to the scheduler was lost. Start it again, {_OR_HERE}"
                ) from None
            raise
