"""Builds the fleets, measures, and prints a Markdown table for each database."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from benchmarks.load import in_turns
from benchmarks.weight import MOST_KILOBYTES, kilobytes
from tests.support.postgres import Postgres
from tests.support.processes import ROOT, Office, get, wait_for
from tests.support.programs import spare_port

YEAR = datetime.now(UTC).year
WORKS = ["weight", "requests", "export", "import", "renewal"]
Row = tuple[str, str, str, bool]
NewOffice = Callable[[int, list[int]], Any]


def timed(office: Any, *arguments: str) -> tuple[float, float]:
    """A command's seconds and peak megabytes."""
    started, environment = time.perf_counter(), {**office.environment, "PYTHONPATH": str(ROOT)}
    process = subprocess.Popen(
        [office.program, *arguments], env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"jauge {arguments[0]} failed")
    return time.perf_counter() - started, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def inside(office: Any, call: str) -> Any:
    return office.python(f"from benchmarks import fleet, inside; {call}")


def serve_baseline(office: Any, stack: ExitStack) -> int:
    port = spare_port()
    options = ["--workers=2", "--threads=4", f"--bind=127.0.0.1:{port}", "--log-level=error", "--no-control-socket"]
    process = subprocess.Popen(
        [Path(sys.executable).with_name("gunicorn"), *options, "benchmarks.baseline"], env=office.environment, cwd=ROOT
    )
    stack.callback(lambda: (process.terminate(), process.wait()))

    def is_up() -> bool:
        try:
            return bool(get(f"http://127.0.0.1:{port}/"))
        except OSError:
            return False

    wait_for(is_up)
    return port


def megabytes_of_children(pid: int) -> float:
    listing = subprocess.run(["ps", "-A", "-o", "ppid=,rss="], capture_output=True, text=True, check=True).stdout
    return max(int(line.split()[1]) for line in listing.splitlines() if int(line.split()[0]) == pid) / 1024


def requests(small: Any, large: Any, seconds: float, renewal: float | None = None) -> Iterator[Row]:
    """`renewal` is the seconds that one boat's takes."""
    with ExitStack() as stack:
        found = [inside(office, "inside.addresses()") for office in (small, large)]
        extra = [inside(office, "inside.desk_and_regatta()") for office in (small, large)]
        servers = [office.serve("serve", "--no-worker") for office in (small, large)]
        targets = {"baseline": (serve_baseline(small, stack), ["/"])}
        for size, (addresses, server) in enumerate(zip(found, servers, strict=True)):
            targets |= {
                f"{size}{kind}": (int(server.url.rpartition(":")[2]), urls) for kind, urls in addresses["urls"].items()
            }
        for kind, urls in extra[1]["urls"].items():
            login = f"#{extra[1]['session']}" * (kind == "desk")
            targets[kind] = (int(servers[1].url.rpartition(":")[2]), [url + login for url in urls])
        loads = in_turns(targets, seconds)
        baseline = loads["baseline"].per_second
        yield "Baseline", f"{baseline:.0f} a second", "", True
        for kind in found[0]["urls"]:
            ours, goal = loads[f"0{kind}"], 1
            yield (
                kind,
                f"{ours.per_second:.0f} a second, {ours.per_second / baseline:.2f} × baseline",
                f"≥ {goal}",
                ours.per_second >= goal * baseline,
            )
            ratio, queries = loads[f"1{kind}"].p95 / ours.p95, [addresses["queries"][kind] for addresses in found]
            yield (
                "… at ten times the fleet",
                f"p95 {ratio:.2f} ×; queries {queries[0]} and {queries[1]}",
                "≤ 1.5; the same",
                ratio <= 1.5 and queries[0] == queries[1],
            )

        for kind, name, goal in (("desk", "The council’s list", 0.5), ("overall", "A 200-boat overall result", 0.3)):
            ratio, queries = loads[kind].per_second / baseline, [each["queries"][kind] for each in extra]
            measured = f"{ratio:.2f} × baseline; queries {queries[0]} and {queries[1]}"
            yield f"{name}, at ten times the fleet", measured, f"≥ {goal}", ratio >= goal and len(set(queries)) == 1
        yield "… drawing it again after a change", f"{extra[1]['drawing'] * 1000:.0f} ms", "", True
        if renewal:
            yield (
                "Renewal, for each boat",
                f"{renewal * baseline:.1f} baseline requests",
                "≤ 1",
                renewal * baseline <= 1,
            )
        preview, times = inside(small, "inside.preview_address()"), []
        for _run in range(3):
            started = time.perf_counter()
            get(servers[0].url + preview["url"], Cookie=f"sessionid={preview['session']}")
            times.append(time.perf_counter() - started)
        took = sorted(times)[1]
        yield (
            "Edition preview",
            f"{took:.2f} s, {took * baseline:.0f} baseline requests",
            "≤ 300",
            took * baseline <= 300,
        )
        memory = max(megabytes_of_children(server.pid) for server in servers)
        yield "Largest web process afterwards", f"{memory:.0f} MB", "< 200", memory < 200
        for office, server in zip((small, large), servers, strict=True):
            office.kill(server)
    pdf = inside(small, "inside.pdf_times()")
    yield (
        "Issuing a signed PDF",
        f"{pdf['issue'] * 1000:.0f} ms, {pdf['issue'] / pdf['plain']:.2f} × plain",
        "≤ 1.3",
        pdf["issue"] <= 1.3 * pdf["plain"],
    )


def weights(office: Any) -> Iterator[Row]:
    certificate = next(urls[0] for urls in inside(office, "inside.addresses()")["urls"].values() if "/JCH-" in urls[0])
    paths = {"home": "/", "register": "/register/", "certificate": certificate}
    paths |= {"gallery": "/register/?view=gallery", "measuring": "/what-to-measure/", "simulator": "/simulator/"}
    server = office.serve("serve", "--no-worker")
    for page, size in zip(paths, kilobytes([server.url + path for path in paths.values()]), strict=True):
        yield f"First visit, {page} page", f"{size:.0f} KB", f"< {MOST_KILOBYTES}", size < MOST_KILOBYTES
    office.kill(server)


def scaling(name: str, sizes: tuple[int, int], run: Callable[[int], tuple[float, float]]) -> Row:
    (short, light), (long, heavy) = run(0), run(1)
    measured = (
        f"{short:.1f} s to {long:.1f} s, {long / short:.1f} ×; {light:.0f} MB to {heavy:.0f} MB, {heavy / light:.2f} ×"
    )
    return (
        f"{name}, {sizes[0]:,} to {sizes[1]:,} boats",
        measured,
        "≤ 11; ≤ 2",
        long <= 11 * short and heavy <= 2 * light,
    )


def measure(new_office: NewOffice, boats: int, seconds: float, works: list[str]) -> Iterator[Row]:
    sizes = (boats, boats * 10)
    offices = [new_office(size, [YEAR - 1, YEAR]) for size in sizes] if set(works) != {"renewal"} else []
    if "weight" in works:
        yield from weights(offices[0])
    if "requests" in works:
        renewed = inside(new_office(300, [YEAR - 1]), "inside.renew()")
        yield from requests(offices[0], offices[1], seconds, renewed["seconds"] / 300)
    if "export" in works:
        yield scaling("Export", sizes, lambda n: timed(offices[n], "export", "declarations"))

    def import_file(n: int) -> tuple[float, float]:
        path = offices[n].folder / "fleet.csv"
        inside(offices[n], f"inside.write_fleet_file({str(path)!r}, {sizes[n]})")
        return timed(offices[n], "import", str(path))

    if "import" in works:
        yield scaling("Import", sizes, import_file)
    renew = ("shell", "-c", "from benchmarks import inside; inside.renew()")
    if "renewal" in works:
        yield scaling("Renewal", sizes, lambda n: timed(new_office(sizes[n], [YEAR - 1]), *renew))


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench")
    parser.add_argument("--boats", type=int, default=5000, help="the smaller fleet; the larger is ten times it")
    parser.add_argument("--seconds", type=float, default=0.5, help="for each turn of each kind of request")
    parser.add_argument("--database", choices=["sqlite", "postgresql"], action="append")
    parser.add_argument("--work", choices=WORKS, action="append")
    asked = parser.parse_args()
    for engine in asked.database or ["sqlite", "postgresql"]:
        with ExitStack() as stack:
            postgres = stack.enter_context(Postgres(durable=True)) if engine == "postgresql" else None

            def new_office(count: int, seasons: list[int], stack: ExitStack = stack, postgres: Any = postgres) -> Any:
                database = {"DATABASE_URL": postgres.database(f"fleet_{count}_{len(seasons)}")} if postgres else {}
                folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="jauge-bench-"))
                office = stack.enter_context(Office(folder, JAUGE_TRIALS_PER_MINUTE="1000000", **database))
                office.run("init")
                inside(office, f"fleet.build({count}, {seasons})")
                return office

            print(f"\n### {engine}\n\n| Work | Measured | Target | |\n|---|---|---|---|", flush=True)
            for work, measured, target, is_met in measure(new_office, asked.boats, asked.seconds, asked.work or WORKS):
                print(
                    f"| {work} | {measured} | {target} | {'' if not target else 'met' if is_met else '**missed**'} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
