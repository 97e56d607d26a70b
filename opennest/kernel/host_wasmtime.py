"""Runs the kernel on CPython. wasmtime releases the GIL, so a thread a core runs in parallel. See `host.Host`."""

import atexit
import os
import threading
import weakref
from array import array
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import Any, cast

import wasmtime

from opennest.kernel.host import MODULE_PATH, Numbers

_NUMBER_SIZE = 8
_ADDRESS_MASK = 0xFFFFFFFF


@cache
def _compiled() -> tuple[wasmtime.Engine, wasmtime.Module]:
    engine = wasmtime.Engine()
    module = wasmtime.Module(engine, MODULE_PATH.read_bytes())
    # What is still open when Python takes its modules apart cannot be closed, and wasmtime then prints a traceback.
    atexit.register(engine.close)
    atexit.register(module.close)
    return engine, module


def _close_if_idle(store: wasmtime.Store, in_use: threading.Lock) -> None:
    if in_use.acquire(blocking=False):
        store.close()
        in_use.release()


class Instance:
    def __init__(self) -> None:
        engine, module = _compiled()
        self._store = wasmtime.Store(engine)
        self._exports = cast(Any, wasmtime.Instance(self._store, module, []).exports(self._store))
        self._exports["_initialize"](self._store)
        self._in_use = threading.Lock()
        weakref.finalize(self, _close_if_idle, self._store, self._in_use)

    def ask(self, request: Numbers) -> Numbers:
        with self._in_use:
            address = self._exports["request"](self._store, len(request)) & _ADDRESS_MASK
            self._exports["memory"].write(self._store, array("d", request).tobytes(), address)
            address = self._exports["answer"](self._store) & _ADDRESS_MASK
            return self._read(address + _NUMBER_SIZE, int(self._read(address, 1)[0]))

    def _read(self, address: int, count: int) -> Numbers:
        return array("d", self._exports["memory"].read(self._store, address, address + count * _NUMBER_SIZE))


class ThreadWorker:
    def __init__(self, replied: threading.Event) -> None:
        self._instance = Instance()
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="opennest-kernel")
        self._replies: deque[Future[Numbers]] = deque()
        self._replied = replied

    def send(self, request: Numbers) -> None:
        reply = self._thread.submit(self._instance.ask, request)
        reply.add_done_callback(lambda _: self._replied.set())
        self._replies.append(reply)

    def receive(self) -> Numbers | None:
        return self._replies.popleft().result() if self._replies and self._replies[0].done() else None

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)


class ThreadPool:
    def __init__(self, size: int) -> None:
        self._replied = threading.Event()
        self.workers = [ThreadWorker(self._replied) for _ in range(size)]

    def wait(self, seconds: float) -> None:
        self._replied.wait(seconds)
        self._replied.clear()

    def close(self) -> None:
        for worker in self.workers:
            worker.close()


def core_count() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


open_kernel = Instance
open_pool = ThreadPool
