"""A small, bounded load on loopback."""

import http.client
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from statistics import median, quantiles

CONNECTIONS = 4


@dataclass(frozen=True)
class Load:
    per_second: float
    p95: float


def load(port: int, urls: list[str], seconds: float, skip: int = 0) -> Load:
    def fetch_until_the_end(offset: int) -> list[float]:
        times: list[float] = []
        while (started := time.perf_counter()) < deadline:
            # A new connection each time, as behind a plain proxy. Kept-alive ones can all land on one process.
            connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
            connection.request("GET", urls[(skip + offset + CONNECTIONS * len(times)) % len(urls)])
            reply = connection.getresponse()
            reply.read()
            connection.close()
            if reply.status != 200:
                raise RuntimeError(f"{urls[0]} answered {reply.status}")
            times.append(time.perf_counter() - started)
        return times

    begun = time.perf_counter()
    deadline = begun + seconds
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        times = [each for listed in pool.map(fetch_until_the_end, range(CONNECTIONS)) for each in listed]
    return Load(len(times) / (time.perf_counter() - begun), quantiles(times, n=20)[-1])


def in_turns(targets: dict[str, tuple[int, list[str]]], seconds: float, rounds: int = 3) -> dict[str, Load]:
    """Each target in turn, several times over, so that a slow minute does not fall on one alone."""
    for port, urls in targets.values():
        load(port, urls[-100:], 1)
    runs = [
        {name: load(port, urls, seconds, skip=600 * n) for name, (port, urls) in targets.items()} for n in range(rounds)
    ]
    return {
        name: Load(median(run[name].per_second for run in runs), median(run[name].p95 for run in runs))
        for name in targets
    }
