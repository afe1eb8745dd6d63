"""Times rivals in turns, so that a busy machine slows them alike."""

import statistics
import time


def median_seconds(jobs, rounds=5, repeat=1):
    """The median time of one call of each job."""
    times = [[] for _ in jobs]
    for _ in range(rounds):
        for job, found in zip(jobs, times, strict=True):
            start = time.perf_counter()
            for _ in range(repeat):
                job()
            found.append((time.perf_counter() - start) / repeat)
    return [statistics.median(found) for found in times]
