from statistics import median
from time import perf_counter


def median_seconds(work, repeats=5):
    times = []
    for _ in range(repeats):
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    return median(times)
