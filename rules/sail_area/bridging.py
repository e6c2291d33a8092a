"""3.2 (v): a leech's offsets are taken to a thread laid over it from head to clew."""

from collections.abc import Sequence


def under_thread(offsets: Sequence[float]) -> list[float]:
    """For evenly spaced offsets. At each, the thread is the highest line between two points on either side of it."""
    leech = [0.0, *offsets, 0.0]  # head and clew

    def thread_at(here: int) -> float:
        spans = [(start, end) for start in range(here) for end in range(here + 1, len(leech))]
        lines = [leech[start] + (leech[end] - leech[start]) * (here - start) / (end - start) for start, end in spans]
        # Rounded, so that float noise makes no hollow in a straight stretch.
        return max(leech[here], round(max(lines), 10))

    return [thread_at(here) for here in range(1, len(leech) - 1)]
