"""A small, bounded load on loopback."""

import http.client
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import cycle
from statistics import quantiles

CONNECTIONS = 4
ROUNDS = 20


@dataclass(frozen=True)
class Load:
    per_second: float
    p95: float


def load(port: int, urls: Iterator[str], seconds: float) -> tuple[list[float], float]:
    """Each request's time, and the time that they all took. An address may end in `#` and a login's session."""

    def fetch_until_the_end(_connection: int) -> list[float]:
        times: list[float] = []
        while (started := time.perf_counter()) < begun + seconds:
            # A new connection each time, as behind a plain proxy. Kept-alive ones can all land on one process.
            connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
            url, _mark, session = next(urls).partition("#")
            connection.request("GET", url, headers={"Cookie": f"sessionid={session}"} if session else {})
            reply = connection.getresponse()
            reply.read()
            connection.close()
            if reply.status != 200:
                raise RuntimeError(f"{url} answered {reply.status}")
            times.append(time.perf_counter() - started)
        return times

    begun = time.perf_counter()
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        times = [each for listed in pool.map(fetch_until_the_end, range(CONNECTIONS)) for each in listed]
    return times, time.perf_counter() - begun


def in_turns(targets: dict[str, tuple[int, list[str]]], seconds: float, rounds: int = ROUNDS) -> dict[str, Load]:
    """Many short turns, so that a slow minute falls on all targets alike. The first turn only warms up."""
    turns = {name: (port, cycle(urls)) for name, (port, urls) in targets.items()}
    runs = [{name: load(*turn, seconds) for name, turn in turns.items()} for _round in range(rounds + 1)][1:]

    def pooled(name: str) -> Load:
        times = [each for run in runs for each in run[name][0]]
        return Load(len(times) / sum(run[name][1] for run in runs), quantiles(times, n=20)[-1])

    return {name: pooled(name) for name in targets}
