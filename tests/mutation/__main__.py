"""How many mutants of the register's services the tests kill.

mutmut's own runner passes over decorated functions, which is every service, and starts pytest for each mutant. So this
takes its operators, and swaps each mutant into a running session, against the tests that reach its line.
"""

import argparse
import json
import math
import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from tests.mutation.mutants import chosen
from tests.mutation.sessions import Killing, Reaching

TESTS = ["tests/crossings", "tests/certificates", "tests/measurers", "tests/regattas"]
LOG = Path(".pytest_cache/mutants.jsonl")
LEAST_SHARE = 0.9


def _options():
    parser = argparse.ArgumentParser(prog="./dev mutate", description=__doc__.splitlines()[0])
    parser.add_argument("tests", nargs="*", default=TESTS, help="fewer tests can only lower the count")
    parser.add_argument("--again", action="store_true", help="only those that no earlier run has killed")
    parser.add_argument("--sample", type=int, metavar="N", help="every guard, and N others at random")
    parser.add_argument("--only", default="", metavar="TEXT", help="only those whose name has this text")
    parser.add_argument(
        "--patience",
        type=float,
        default=math.inf,
        metavar="SECONDS",
        help="count a mutant as alive after this much testing, unless it removes a guard",
    )
    return parser.parse_args()


def _on_every_core(make_session, tests):
    context = multiprocessing.get_context("spawn")
    with context.Manager() as manager, ProcessPoolExecutor(mp_context=context, max_tasks_per_child=1) as pool:
        session = make_session(manager.dict())
        shares = [pool.submit(session.play, tests) for _core in range(os.cpu_count())]
        return {name: result for share in shares for name, result in share.result().items()}


def main():
    options = _options()
    LOG.parent.mkdir(exist_ok=True)
    LOG.touch()
    # The last killer is tried first, and has to kill again.
    killers = dict(map(json.loads, LOG.read_text().splitlines()))
    passed_over = {name for name, killer in killers.items() if killer and options.again}
    killing = partial(
        Killing,
        choose=partial(chosen, options.only, options.sample, passed_over),
        reach=_on_every_core(Reaching, options.tests),
        killers=killers,
        log=LOG,
        patience=options.patience,
    )
    results = _on_every_core(killing, options.tests)
    survivors = sorted(name for name, (killer, _is_guard) in results.items() if not killer)
    guards = [bool(killer) for killer, is_guard in results.values() if is_guard]
    killed = len(results) - len(survivors)
    print(
        *survivors,
        f"Killed {killed} of {len(results)}, and {sum(guards)} of {len(guards)} that remove a guard.",
        sep="\n",
    )
    sys.exit(not all(guards) or (not options.again and killed < LEAST_SHARE * len(results)))


if __name__ == "__main__":
    main()
