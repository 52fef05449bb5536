"""Dask's client, without two habits that would harm a study."""

import asyncio
from concurrent.futures import Future
from typing import Any

import distributed

FIRST_PATIENCE_S = 1.0


class Client(distributed.Client):
    """For ordinary threads, not for an event loop."""

    def start(self, **options: Any) -> None:
        """Dask leaves one open that fails on its TLS settings, and it would hold up the exit."""
        try:
            super().start(**options)
        except Exception:
            self.close()
            raise

    def fetch(self, task: Any) -> Future[Any]:
        """The task's result, to be waited for a little at a time."""
        loop: Any = self.loop  # Tornado's, which wraps asyncio's
        return asyncio.run_coroutine_threadsafe(_result(task), loop.asyncio_loop)


async def _result(task: Any) -> Any:
    """Asking a worker that has just died stalls, so ask again. But cancel no attempt, nor give it
    a time limit: Dask fetches results together, and would cancel other tasks' too.
    """
    await task.exception()  # only to wait
    attempts: list[asyncio.Future[Any]] = []
    while not any(each.done() for each in attempts):
        attempts.append(asyncio.ensure_future(task.result()))
        # The error of one that has been overtaken is of no interest.
        attempts[-1].add_done_callback(lambda each: each.cancelled() or each.exception())
        patience_s = FIRST_PATIENCE_S * 2 ** (len(attempts) - 1)
        await asyncio.wait(attempts, timeout=patience_s, return_when=asyncio.FIRST_COMPLETED)
    return next(each for each in attempts if each.done()).result()
