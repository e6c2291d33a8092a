"""`./dev mutate [--again | --sample N]`: how many mutants the tests kill.

A whole run takes hours. `--again` tries the last run's survivors, and `--sample` every guard and N others at random.

mutmut's own runner passes over decorated functions, which is every service, and starts pytest for each mutant. So this
takes its operators, and swaps each mutant into one running session, against the tests that reach its line.
"""

import json
import multiprocessing
import os
import random
import signal
import sys
from collections import Counter, defaultdict
from pathlib import Path

import pytest
from _pytest.runner import runtestprotocol

TESTS = ["tests/certificates", "tests/measurers", "tests/regattas", "-m", "not process"]
SURVIVORS = Path(".pytest_cache/survivors.json")
_PROGRESS = os.dup(2)  # before pytest captures it
LEAST_SHARE, MOST_SECONDS = 0.9, 20


class Session:
    def __init__(self, share, shares, only, sample):
        self.sample = sample
        self.share, self.shares, self.only, self.results = share, shares, only, []

    def passes(self, item, most_seconds=MOST_SECONDS):
        # Processor time, so that a busy machine kills no mutant.
        signal.setitimer(signal.ITIMER_PROF, most_seconds)
        try:
            # Naming a next test keeps the session's database open.
            return not any(report.failed for report in runtestprotocol(item, log=False, nextitem=self.other(item)))
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)

    def other(self, item):
        return next(other for other in (self.items[0], self.items[-1]) if other.path.parent != item.path.parent)

    def reach(self, files):
        """File and line → the tests that run it."""
        reached = defaultdict(list)
        for item in self.items:
            lines = set()

            def trace(frame, event, _argument, lines=lines):
                if frame.f_code.co_filename in files:
                    lines.add((frame.f_code.co_filename, frame.f_lineno))
                    return trace
                return None

            sys.settrace(trace)
            is_passing = self.passes(item, MOST_SECONDS * 10)
            sys.settrace(None)
            assert is_passing, f"{item.nodeid} fails with no mutant"
            for line in lines:
                reached[line].append(item)
        return reached

    def pytest_runtestloop(self, session):
        from tests.mutation.mutants import mutants

        signal.signal(signal.SIGPROF, lambda *_: pytest.fail("It never ends."))
        self.items = [item for item in session.items if not _commits(item)]
        chosen = [m for m in mutants() if self.only is None or str(m) in self.only]
        if self.sample is not None:
            others = random.Random(0).sample([m for m in chosen if not m.is_guard], self.sample)
            chosen = [m for m in chosen if m.is_guard] + others
        chosen = chosen[self.share :: self.shares]
        reached, kills = self.reach({m.function.__code__.co_filename for m in chosen}), Counter()
        for mutant in chosen:
            function, sound = mutant.function, mutant.function.__code__
            lines = range(mutant.line, sound.co_firstlineno - 1, -1)
            tests = next((found for line in lines if (found := reached[sound.co_filename, line])), [])
            function.__code__ = mutant.code
            likeliest = sorted(tests, key=lambda test: (-kills[function, test], -kills[test]))
            killer = next((test for test in likeliest if not self.passes(test)), None)
            function.__code__ = sound
            kills.update([killer, (function, killer)])
            self.results.append((str(mutant), mutant.is_guard, killer is not None))
            os.write(_PROGRESS, f"{'killed' if killer else 'SURVIVED'} {mutant}\n".encode())
        return True


def _commits(item):
    """Tests of races empty the whole database, which is too slow to do for each mutant."""
    return any(mark.kwargs.get("transaction") for mark in item.iter_markers("django_db"))


def _run(share, shares, only, sample):
    session = Session(share, shares, only, sample)
    if pytest.main(["-qq", "--tb=no", "--disable-warnings", "-p", "no:cacheprovider", *TESTS], plugins=[session]):
        raise RuntimeError("The tests could not be run.")
    return session.results


if __name__ == "__main__":
    only, shares = json.loads(SURVIVORS.read_text()) if "--again" in sys.argv else None, os.cpu_count()
    sample = int(sys.argv[sys.argv.index("--sample") + 1]) if "--sample" in sys.argv else None
    with multiprocessing.get_context("fork").Pool(shares) as pool:
        results = [
            row for rows in pool.starmap(_run, [(n, shares, only, sample) for n in range(shares)]) for row in rows
        ]
    survivors = sorted(name for name, _is_guard, is_killed in results if not is_killed)
    guards = [is_killed for _name, is_guard, is_killed in results if is_guard]
    SURVIVORS.parent.mkdir(exist_ok=True)
    SURVIVORS.write_text(json.dumps(survivors))
    killed = len(results) - len(survivors)
    print(
        *survivors,
        f"Killed {killed} of {len(results)}, and {sum(guards)} of {len(guards)} that remove a guard.",
        sep="\n",
    )
    sys.exit(not all(guards) or (only is None and killed < LEAST_SHARE * len(results)))
