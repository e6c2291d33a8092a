"""Two pytest plugins: one learns which lines each test reaches, and one swaps mutants in and runs those tests."""

import json
import os
import signal
import sys
import time
from collections import Counter, defaultdict
from dataclasses import replace
from importlib import import_module
from itertools import groupby

import pytest
from _pytest.runner import runtestprotocol

from tests.mutation.mutants import MODULES

ENDLESS_AFTER = 20
_PROGRESS = os.dup(2)  # before pytest captures it


class Session:
    """One runs on each core. They share the work out through `taken`."""

    def __init__(self, taken):
        self.taken, self.results = taken, {}

    def play(self, tests):
        quiet = ["-qq", "--disable-warnings", "-p", "no:cacheprovider", "-m", "not process"]
        if pytest.main([*quiet, *tests], plugins=[self]):
            raise RuntimeError("The tests could not be run.")
        return self.results

    def share_of(self, work):
        return (task for place, task in enumerate(work) if self.taken.setdefault(place, os.getpid()) == os.getpid())

    def passes(self, item, most_seconds=10 * ENDLESS_AFTER):
        self.has_failed = False
        # Processor time, so that a busy machine kills no mutant.
        signal.setitimer(signal.ITIMER_PROF, most_seconds)
        try:
            runtestprotocol(item, log=False, nextitem=item.session)  # The session's database stays open.
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
        item._report_sections.clear()
        return not self.has_failed

    def pytest_runtest_makereport(self, item, call):
        """Wording a failure takes longer than most tests do."""
        self.has_failed |= bool(call.excinfo) and not call.excinfo.errisinstance(pytest.skip.Exception)
        return pytest.TestReport(item.nodeid, item.location, {}, "failed" if call.excinfo else "passed", "", call.when)

    def pytest_runtestloop(self, session):
        signal.signal(signal.SIGPROF, lambda *_: pytest.fail("It never ends."))
        self.items = {item.nodeid: item for item in session.items if not _commits(item)}
        self.passes(session.items[0])  # The first test pays for the database.
        self.run()
        return True


def _commits(item):
    """Tests of races empty the whole database, which is too slow to do for each mutant."""
    return any(mark.kwargs.get("transaction") for mark in item.iter_markers("django_db"))


class Reaching(Session):
    """Gives each test's seconds and lines."""

    def run(self):
        files = {import_module(module).__file__ for module in MODULES}
        for test in self.share_of(self.items):
            lines = set()

            def trace(frame, _event, _argument, lines=lines):
                if frame.f_code.co_filename in files:
                    lines.add((frame.f_code.co_filename, frame.f_lineno))
                    return trace
                return None

            began = time.process_time()
            sys.settrace(trace)
            is_passing = self.passes(self.items[test])
            sys.settrace(None)
            assert is_passing, f"{test} fails with no mutant"
            self.results[test] = (time.process_time() - began, lines)


class Killing(Session):
    """Gives each chosen mutant's killer, or None, and whether it removes a guard."""

    def __init__(self, taken, choose, reach, killers, log, patience):
        super().__init__(taken)
        self.choose, self.killers, self.log, self.patience, self.kills = choose, killers, log, patience, Counter()
        self.seconds, self.reaching = {test: seconds for test, (seconds, _lines) in reach.items()}, defaultdict(list)
        for test, (_seconds, lines) in reach.items():
            for line in lines:
                self.reaching[line].append(test)

    def likeliest(self, mutant):
        function = mutant.function
        own_file = f"/test_{function.__module__.rpartition('.')[2]}.py"

        def promise(test):
            odds = 1 + 20 * (own_file in test) + 40 * min(self.kills[function, test], 3) + min(self.kills[test], 10)
            return test == self.killers.get(mutant.name), odds / self.seconds[test]

        tests = {test for line in mutant.lines for test in self.reaching[function.__code__.co_filename, line]}
        return sorted(sorted(tests), key=promise, reverse=True)

    def killer_of(self, mutant):
        tests, spent = self.likeliest(mutant), 0
        with mutant.in_place():
            for test in tests:
                if not self.passes(self.items[test], ENDLESS_AFTER + 2 * self.seconds[test]):
                    return test
                spent += self.seconds[test]
                if spent > self.patience and not mutant.is_guard:
                    break
        return None

    def run(self):
        by_function = [list(group) for _function, group in groupby(self.choose(), lambda mutant: mutant.function)]
        for mutants in self.share_of(by_function):
            for mutant in mutants:
                killer = self.killer_of(mutant)
                self.results[mutant.name] = killer, mutant.is_guard
                self.kills.update([killer, (mutant.function, killer)])
                with self.log.open("a") as log:
                    print(json.dumps([mutant.name, killer]), file=log)
                verdict = f"{'killed' if killer else 'SURVIVED'} {'GUARD ' * mutant.is_guard}"
                os.write(_PROGRESS, f"{verdict}line {mutant.lines[0]} of {mutant.name}\n".encode())
            self.require_fair(mutants)

    def require_fair(self, mutants):
        """With the function swapped for an unchanged copy, its killers must pass. Or else they prove nothing."""
        control = replace(mutants[0], changed=mutants[0].node)
        with control.in_place():
            for test in {self.results[mutant.name][0] for mutant in mutants} - {None}:
                assert self.passes(self.items[test]), f"{test} fails with no change to {control.function.__name__}"
