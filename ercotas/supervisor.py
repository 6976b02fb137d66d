"""Commands run as child processes: started again if they die, and stopped together."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ercotas.core.errors import Refusal

logger = logging.getLogger(__name__)

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
GRACE_SECONDS = 4
STEADY_SECONDS = 30
QUICK_DEATHS_ALLOWED = 2
PR_SET_PDEATHSIG = 1
_prctl = getattr(ctypes.CDLL(None), "prctl", None)  # Linux only


def _end_with_parent() -> None:
    if _prctl:
        _prctl(PR_SET_PDEATHSIG, signal.SIGTERM)


class Child:
    def __init__(self, *arguments: str, pass_fds: tuple[int, ...] = ()) -> None:
        self.arguments = arguments
        self.pass_fds = pass_fds
        self.quick_deaths = 0

    def start(self) -> None:
        self.started_at = time.monotonic()
        self.process = subprocess.Popen(
            [sys.executable, "-m", "ercotas", *self.arguments],
            cwd=Path(__file__).resolve().parents[1],  # so that -m finds this package, not a namesake
            stdin=subprocess.DEVNULL,
            pass_fds=self.pass_fds,
            start_new_session=True,
            preexec_fn=_end_with_parent,
        )

    def revive(self) -> None:
        """Start it again if it has died, unless it keeps dying."""
        if (status := self.process.poll()) is None:
            return
        self.kill()
        quick = time.monotonic() - self.started_at < STEADY_SECONDS
        self.quick_deaths = self.quick_deaths + 1 if quick else 0
        if self.quick_deaths > QUICK_DEATHS_ALLOWED:
            raise Refusal(f"The {self.arguments[0]} process keeps stopping. Its errors are above.")
        logger.warning("The %s process stopped (status %s). Starting it again.", self.arguments[0], status)
        self.start()

    def kill(self) -> None:
        """End it, and whatever it forked."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def interrupt_once() -> None:
    """Make the first stop signal a KeyboardInterrupt. A second must not cut the cleaning up short."""
    interrupted = False

    def interrupt(number: int, frame: object) -> None:
        nonlocal interrupted
        if not interrupted:
            interrupted = True
            raise KeyboardInterrupt

    for number in STOP_SIGNALS:
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # honour nohup
            signal.signal(number, interrupt)


@contextmanager
def running(children: list[Child]) -> Iterator[None]:
    started = []
    try:
        for child in children:
            child.start()
            started.append(child)
        yield
    finally:
        for child in started:
            child.process.terminate()
        deadline = time.monotonic() + GRACE_SECONDS
        for child in started:
            with suppress(subprocess.TimeoutExpired):
                child.process.wait(max(0, deadline - time.monotonic()))
            child.kill()
