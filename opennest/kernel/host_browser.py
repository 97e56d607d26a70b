"""Runs the kernel in the page, in one plain worker a core. See `host.Host`, and `web/runtime/host.ts`."""

from array import array
from functools import cache
from typing import Any

import opennest_host
from pyodide.ffi import to_js

from opennest.kernel.host import MODULE_PATH, Numbers


@cache
def _module() -> Any:
    return to_js(MODULE_PATH.read_bytes())


def _packed(request: Numbers) -> Any:
    return to_js(array("d", request).tobytes())


class Instance:
    def __init__(self) -> None:
        self._ask = opennest_host.openKernel(_module())

    def ask(self, request: Numbers) -> Numbers:
        return array("d", self._ask(_packed(request)).to_bytes())


class WebWorker:
    """It works through its requests whatever Python is doing. Replies are delivered between Python's steps."""

    def __init__(self) -> None:
        worker = opennest_host.openKernelWorker(_module())
        self._send, self._receive, self.close = worker.send, worker.receive, worker.close

    def send(self, request: Numbers) -> None:
        self._send(_packed(request))

    def receive(self) -> Numbers | None:
        reply = self._receive()
        return None if reply is None else array("d", reply.to_bytes())


class WebPool:
    def __init__(self, size: int) -> None:
        self.workers = [WebWorker() for _ in range(size)]

    def wait(self, seconds: float) -> None:
        pass

    def close(self) -> None:
        for worker in self.workers:
            worker.close()


def core_count() -> int:
    return int(opennest_host.coreCount)


open_kernel = Instance
open_pool = WebPool
