from pathlib import Path
from statistics import median
from time import perf_counter

import psutil


def median_seconds(work, repeats=5):
    times = []
    for _ in range(repeats):
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    return median(times)


def peak_mb(pid):
    """Linux keeps each process's high-water mark. Elsewhere this is what it holds now."""

    def peak(process):
        status = Path(f"/proc/{process.pid}/status")
        if not status.exists():
            return process.memory_info().rss
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])

    parent = psutil.Process(pid)
    return max(map(peak, [parent, *parent.children(recursive=True)])) / 1e6
