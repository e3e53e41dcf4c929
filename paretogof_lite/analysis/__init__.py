"""`analyse`: where the tail starts, what else fits it, and what it costs.

ladder           the test at fixed thresholds, from the bottom up
laws, fitting    the five models, and their fit to any record
rivals           the tests of the Pareto law against the other four
power            what the test could have detected
prices           chances, quantiles and layers, with their intervals
result           what `analyse` returns
words, page      its report, and the text and HTML forms of that
"""

import inspect
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.goodness import Column, pareto_test
from ..core.question import Question, ask
from ..core.result import ParetoResult
from . import ladder, rivals
from .laws import FAMILIES
from .power import power
from .prices import price
from .result import Analysis

__all__ = ["Analysis", "analyse"]

OPTIONS = inspect.signature(pareto_test).parameters


def analyse(x: Column, threshold: float | str = "auto", **options: Any) -> Analysis:
    """Test a tail, find from where the law can hold, and fit and price its rivals.

    Takes the options of `pareto_test`, but by default searches for the threshold,
    uses the statistic "omnibus", and draws at most 999 resamples.

    Examples
    --------
    >>> from paretogof_lite import analyse, datasets
    >>> found = analyse(datasets.golf(), 3.5e6, rng=1)
    >>> print(found.test.n, found.lowest_threshold, list(found.rivals.index))
    22 3500000.0 ['lognormal', 'cutoff', 'gpd', 'exponential']
    >>> print(f"{found.exceedance(5e7).estimate['pareto']:.4f}")
    0.0066
    """
    question = prepare(x, threshold, options)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Ties")  # the report gives the note a place
        test, pvalues, widening = rivals.test_all(question)
        rungs, skipped = ladder.climb(question, test)
        higher = None
        if rung := ladder.higher_tail(test, rungs):
            above = replace(question, rule="given", start=rung.threshold)
            later = tuple(r for r in rungs if r.threshold >= rung.threshold)
            rung = replace(rung, notes=question.notes + rung.notes)
            compared = rivals.test_all(above)[1]
            higher = _priced(above, rung, compared, ladder.widening(later), later)
    found = _priced(question, test, pvalues, widening, rungs)
    return replace(found, higher=higher, remarks=skipped + found.remarks)


def _priced(
    question: Question,
    test: ParetoResult,
    pvalues: dict[str, float],
    widening: float,
    rungs: tuple[ParetoResult, ...],
) -> Analysis:
    prices, failures = price(question.record, test, widening, FAMILIES)
    # The exponential does not hold the Pareto law, so it must first of all be ahead.
    heights = {name: p.fitted.log_likelihood for name, p in prices.items()}
    if heights.get("exponential", -np.inf) <= heights["pareto"]:
        pvalues = pvalues | {"exponential": 1.0}
    return Analysis(
        test, power(question, test), rungs, prices, pvalues, tuple(failures)
    )


def prepare(x: Column, threshold: float | str, options: dict[str, Any]) -> Question:
    if unknown := options.keys() - OPTIONS.keys():
        raise TypeError(f"analyse() has no option {min(unknown)!r}.")
    given = {k: p.default for k, p in OPTIONS.items() if p.kind is p.KEYWORD_ONLY}
    given |= options
    if given["statistic"] is None:
        given["statistic"] = "ds3" if given["method"] == "asymptotic" else "omnibus"
    return ask(x, threshold, **given)
