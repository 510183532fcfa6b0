"""The limit on sympy's work, which can otherwise run for hours.

The work runs in a thread of its own, and is interrupted when that thread has used its share of the
processor. So a busy machine gets the same formulas as an idle one, and debuggers are left alone.
"""

import ctypes
import gc
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from sympy.polys.polyerrors import BasePolynomialError

MOST_SECONDS = 0.5


class TooHard(SystemExit):
    """Ends a calculation and its thread. It is no Exception, since sympy would catch that and carry on."""


class _Worker(threading.Thread):
    def __init__(self, work: Callable[[], Any]) -> None:
        super().__init__(daemon=True)
        self.work, self.result, self.error = work, None, list[Exception]()
        self.guard, self.running = threading.Lock(), False
        self.used: Callable[[], float] = lambda: 0.0

    def run(self) -> None:
        with suppress(TooHard, NotImplementedError, RecursionError, BasePolynomialError):
            try:
                self.used, self.running = _stopwatch(), True
                self.result = self.work()
            except (NotImplementedError, RecursionError, BasePolynomialError):
                raise
            except Exception as error:
                self.error.append(error)
            finally:
                with self.guard:
                    self.running = False

    def interrupt(self) -> None:
        with self.guard:
            if self.running and self.is_alive():
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(self.ident or 0), ctypes.py_object(TooHard)
                )


def _stopwatch() -> Callable[[], float]:
    """The processor time used from now on: by this thread where the system tells, or else by them all."""
    if hasattr(time, "pthread_getcpuclockid"):
        clock = time.pthread_getcpuclockid(threading.get_ident())
        return lambda: time.clock_gettime(clock)
    start = time.process_time()
    return lambda: time.process_time() - start


def attempt(work: Callable[[], Any]) -> Any:
    """The result of `work`, or None if sympy cannot do it or takes too long."""
    worker, collecting = _Worker(work), gc.isenabled()
    gc.disable()  # or the collector would use the worker's time, and others' finalizers could be interrupted
    try:
        worker.start()
        while worker.is_alive():
            worker.join(0.02)
            with suppress(OSError):  # a thread's clock ends with it
                if worker.used() > MOST_SECONDS:
                    worker.interrupt()
    finally:
        worker.interrupt()  # if the user has pressed stop
        if collecting:
            gc.enable()
    if worker.error:
        raise worker.error[0]
    return worker.result
