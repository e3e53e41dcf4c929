"""Fixed thresholds from the bottom up, each with about 71% of the values of the last.

A rung is placed from the values below it alone, so those above it are an untouched
sample and its test keeps its level.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..core.goodness import answer, fitted
from ..core.question import Question
from ..core.record import Record
from ..core.result import ParetoResult

RATIO = 2**-0.5
FEWEST = 20  # uncensored values above the top rung
WORK = 1e7  # values simulated for one rung, beyond which it takes fewer resamples


def rungs(record: Record, first: float) -> list[float]:
    """The thresholds above the first. Each is just past a value, or a cell."""
    seen = record[record.usable & ~record.censored & (record.low >= first)]
    below, found, rank = np.cumsum(seen.counts), [first], seen.n * RATIO
    while rank >= FEWEST:
        row = np.searchsorted(below, seen.n - int(rank))
        value, rank = seen.high[row], rank * RATIO
        if record.scheme.exact and value >= found[-1]:
            # A short number, but not the value itself, on which others may be heaped.
            gap = value - found[-1] or value * 1e-4
            places = 2 - int(np.floor(np.log10(min(gap, value))))
            value = round(round(value, places) + 10.0**-places, places)
        if value > found[-1] and seen.counts[seen.low >= value].sum() >= FEWEST:
            found.append(float(value))
    return found[1:]


def climb(
    question: Question, test: ParetoResult
) -> tuple[tuple[ParetoResult, ...], tuple[str, ...]]:
    """The test at every rung, and the reasons for any that could not be run.

    A threshold that was not searched for is the first rung, with the test it has had.
    """
    record, results, steps = question.record, [test], []
    first = test.origin
    if test.threshold_rule == "auto":
        results = []
        first = float(record.low[record.usable][0])
        steps = [("min" if record.scheme.exact else "given", first)]
    steps += [("given", rung) for rung in rungs(record, first)]
    skipped = []
    for rule, start in steps:
        rows = record[record.usable] if rule == "min" else record
        rung = replace(question, record=rows, rule=rule, start=start, notes=())
        try:
            tail, fit = fitted(rung)
            enough = next((b for b in (999, 199) if b * tail.record.n <= WORK), 99)
            count = test.n_resamples or enough
            count = count if enough == 999 else min(count, enough)
            results.append(answer(replace(rung, n_resamples=count), tail, fit))
        except ValueError as error:
            skipped.append((start, str(error).split(". ")[0]))
    if not skipped or (results and skipped[0][0] > results[-1].threshold):
        return tuple(results), ()  # a ladder may simply end early, as among classes
    return tuple(results), (
        f"{len(skipped)} rung(s) could not be tested, the lowest at "
        f"{skipped[0][0]:,.10g}. {skipped[0][1]}.",
    )


def higher_tail(
    test: ParetoResult, results: Sequence[ParetoResult]
) -> ParetoResult | None:
    """The first rung to pass above the tested tail, if that tail is in doubt.

    It is if the test rejects, or if the climb went past it and rejected a part of it.
    """
    passing = [r for r in results if r.pvalue > 0.05]
    if not passing:
        return None
    failed = [r.threshold for r in results if r.threshold < passing[0].threshold]
    if test.pvalue > 0.05 and max(failed, default=0) < test.threshold:
        return None
    return next((r for r in passing if r.threshold > test.threshold), None)


def widening(results: Sequence[ParetoResult]) -> float:
    """How far the first rung's interval for the shape must stretch to hold the next's.

    The first rung to pass holds as much of the body as its test will bear, and the
    drift to the next rung is the sign of that.
    """
    centre = np.sqrt(results[0].shape)
    reach = [abs(np.sqrt(r.shape_interval) - centre).max() for r in results[:2]]
    return max(reach) / reach[0] if max(reach) < np.inf else 1.0
