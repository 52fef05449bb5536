"""A real Dask scheduler and real workers, each a process of its own on the loopback interface."""

import os
import subprocess
import sys
import time

import distributed

# Not Dask's commands, so that no dashboard or web server is started.
_NO_WEB = """
import asyncio, sys, types, distributed
def no_web(self, *_, **__):
    self.http_server = types.SimpleNamespace(port=0, address="127.0.0.1", stop=lambda: None)
distributed.node.ServerNode.start_http_server = no_web
async def serve(make):
    async with make() as node:
        print(node.address, flush=True)
        await asyncio.to_thread(sys.stdin.read)  # ends with the tests, however they end
        __import__("os")._exit(0)
here = dict(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0")
here["security"] = distributed.Security()  # from which a scheduler learns whether to use TLS
"""
_SCHEDULER = "asyncio.run(serve(lambda: distributed.Scheduler(**here)))"
_WORKER = "asyncio.run(serve(lambda: distributed.Worker(sys.argv[1], nthreads=1, **here)))"


def until(condition):
    """Waits for another process. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class LoopbackCluster:
    """The scheduler's process cannot import the engine. `client` is for looking inside."""

    def __init__(self, folder):
        self._folder, self.workers = folder, []
        self.scheduler = self._start(_SCHEDULER, "")
        self.address = self.scheduler.stdout.readline().strip()
        self.client = distributed.Client(self.address, set_as_default=False, timeout=60)

    def add_workers(self, count=1, path=os.environ["PYTHONPATH"]):
        started = [self._start(_WORKER, path, self.address) for _ in range(count)]
        self.workers += started
        for each in started:
            each.address = each.stdout.readline().strip()
            assert each.address
        return started

    def kill(self, worker):
        self.workers.remove(worker)
        _end(worker)
        until(lambda: worker.address not in self.client.nthreads())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.close()
        for each in (*self.workers, self.scheduler):
            _end(each)

    def _start(self, code, path, *arguments):
        return subprocess.Popen(
            [sys.executable, "-c", _NO_WEB + code, *arguments],
            env=os.environ | {"PYTHONPATH": path, "DASK_TEMPORARY_DIRECTORY": str(self._folder)},
            cwd=self._folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )


def _end(process):
    process.kill()
    process.communicate()
