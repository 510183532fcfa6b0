"""Fault trees of 1,000 events with local sharing, one of widely shared events, and a hopeless one.

python tests/benchmarks/trees.py

Times are CPU seconds, in the table the best of three. Each run builds its tree afresh.
"""

import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from growth import refuse
from oracle import LARGE_TREES, layered_tree, tangled_tree

import relkit as rk

MOST_SECONDS = 1.5
MOST_SECONDS_TO_REFUSE = 15
MOST_GROWTH = 30  # a hundred is quadratic; ten is too few, since more levels of gates make a wider diagram


def seconds(job, *arguments, runs=3):
    def once():
        start = time.process_time()
        job(*arguments)
        return time.process_time() - start

    return min(once() for _ in range(runs))


def tree(shape, n):
    return rk.FaultTree(shape([rk.Event(f"e{i}", probability=1e-3 * (1 + i / n)) for i in range(n)]))


def main():
    print("| 1,000 events | Build and solve (s) | Growth from 100 | Birnbaum (s) | RRW (s) |")
    print("|---|--:|--:|--:|--:|")
    met = True
    for name, shape in LARGE_TREES.items():
        small, large = (
            seconds(lambda n, shape: tree(shape, n).unreliability(), n, shape) for n in (100, 1000)
        )
        built = tree(shape, 1000)
        slope, share = (seconds(built.importance, None, m) for m in ("birnbaum", "rrw"))
        print(f"| {name} | {large:.2f} | {large / small:.1f} | {slope:.2f} | {share:.2f} |", flush=True)
        met &= large <= MOST_SECONDS and large / small <= MOST_GROWTH
    shared, refusal = seconds(layered_tree, 7), seconds(refuse, lambda: tangled_tree(1000), runs=1)
    print(f"\nA tree of 56 widely shared events takes {shared:.2f} s.")
    print(f"A hopeless one of 1,000 is refused in {refusal:.1f} s (goal: {MOST_SECONDS_TO_REFUSE} s).")
    print(f"Goals: {MOST_SECONDS} s to solve, and a growth of {MOST_GROWTH} or less.")
    return int(not met or shared > MOST_SECONDS or refusal > MOST_SECONDS_TO_REFUSE)


if __name__ == "__main__":
    sys.exit(main())
