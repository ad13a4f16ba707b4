"""One run of one program."""

import contextlib
import os
import signal
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass

# A run that prints more is stopped, since its output goes to disk and then into memory.
MAX_OUTPUT_BYTES = 200_000_000


@dataclass(frozen=True)
class Run:
    seconds: float
    # 0 after a timeout.
    megabytes: float
    timed_out: bool
    exit_code: int
    output: str


def run(command: list[str], timeout: float, memory_limit: int) -> Run:
    """GNU time reads the peak memory, which for a direct child would include Python's own."""
    with tempfile.NamedTemporaryFile("r") as peak, tempfile.TemporaryFile() as output:
        limited = ["prlimit", f"--data={memory_limit}", f"--fsize={MAX_OUTPUT_BYTES}", "--core=0",
                   "time", "-q", "-f%M", "-o", peak.name]
        start = time.perf_counter()
        process = subprocess.Popen(limited + command, stdin=subprocess.DEVNULL, stdout=output,
                                   stderr=subprocess.DEVNULL, start_new_session=True)
        # Popen.wait() with a timeout polls, which would add up to 50 ms.
        timer = threading.Timer(timeout, _stop, [process])
        timer.start()
        try:
            process.wait()
        except KeyboardInterrupt:
            _stop(process)
            raise
        finally:
            timer.cancel()
        seconds = time.perf_counter() - start
        output.seek(0)
        return Run(seconds, int(peak.read() or 0) * 1024 / 1e6, seconds >= timeout,
                   process.returncode, output.read().decode(errors="replace"))


def _stop(process: "subprocess.Popen[bytes]") -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
