"""What the report of an analysis says."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.record import SAME
from ..core.result import ParetoResult, number
from ..core.sampling import decades, short_range
from ..core.symptoms import exactly
from .laws import FAMILIES, RIVALS
from .page import Labelled, Section, Table

if TYPE_CHECKING:
    from .result import Analysis, Ask

Spelling = Callable[[str], str]  # the command spells options as its flags
ROUTINE = re.compile(r"Prices are .*|Ties: [^.]*\.")  # notes that cast no doubt
FOUND = {"auto": ", where the search put the threshold", "min": ", the minimum"}


def figure(value: float) -> str:
    """To three significant digits."""
    if value == np.inf:
        return "infinite"
    short = f"{value:.3g}"
    return f"{float(short):,.15g}" if 1e-4 <= abs(value) < 1e13 else short


def listed(names: list[str]) -> str:
    *first, last = (FAMILIES[name].words for name in names)
    return f"{', '.join(first)} and {last}" if first else last


def amount(value: float, test: ParetoResult, rough: bool = False) -> str:
    """A size, which for magnitudes is a power of ten."""
    grid = test.tail.record.scheme.grid
    if grid and grid.kind == "log10" and 0 < value < np.inf:
        return f"10^{np.log10(value):.{3 if rough else 5}g}"
    return figure(value) if rough else f"{float(f'{value:.7g}'):,.15g}"


def _start(test: ParetoResult) -> str:
    return amount(test.threshold, test)


def _where(test: ParetoResult) -> str:
    return f"{_start(test)}{FOUND.get(test.threshold_rule, '')} (p = {test.pvalue:.2g})"


def _tail(test: ParetoResult) -> list[str]:
    (low, high), total = test.shape_interval, test.n + test.n_below
    share = f"{test.n:,} of the {total:,}" if test.n_below else f"all {total:,}"
    span = f"It spans {decades(test.tail):.2g} decades."
    return [
        f"That tail holds {share} values, and its shape is {test.shape:.2f} (95% "
        f"interval {low:.2f} to {high:.2f}).",
        short_range(test.tail, test.tested) or span,
    ]


def _verdict(found: "Analysis") -> list[str]:
    test = found.test
    if found.higher:
        higher, rejected = found.higher.test, test.pvalue <= 0.05
        but = "" if rejected else ", but a fixed threshold above that one rejects it"
        return [
            f"The Pareto law can hold from {_start(higher)} up (p = "
            f"{higher.pvalue:.2g}).",
            *_tail(higher),
            f"The law {'is rejected' if rejected else 'passes'} from {_where(test)}, "
            f"with a shape of {test.shape:.2f}{but}. What follows is for the higher "
            f"tail, which threshold={exactly(higher.threshold)} selects.",
        ]
    if test.pvalue > 0.05:
        return [f"The Pareto law is not rejected from {_where(test)}.", *_tail(test)]
    above = [r for r in found.rungs if r.threshold > test.threshold]
    rest = above and f", and at every rung above it, up to {_start(above[-1])}"
    why = test.finding and f"For the fitted law, {test.finding}."
    return [f"The Pareto law is rejected from {_where(test)}{rest or ''}.", why]


def _rivals(found: "Analysis") -> str:
    ratios = found.log_ratios
    better = [k for k in RIVALS if ratios.get(k, 0) > 0 and found.pvalues[k] <= 0.05]
    if not better and found.test.pvalue <= 0.05:
        return "No rival fits significantly better, so every price here is doubtful."
    if not better:
        return "No rival fits significantly better."
    best = max(better, key=ratios.__getitem__)
    others = [name for name in better if name != best]
    also = others and f", as {'do' if others[1:] else 'does'} {listed(others)}"
    lead = "But t" if found.test.pvalue > 0.05 else "T"
    return (
        f"{lead}{listed([best])[1:]} fits better than the Pareto law (p = "
        f"{found.pvalues[best]:.2g}){also or ''}."
    )


def question(ask: "Ask", test: ParetoResult) -> str:
    kind, (first, *rest) = ask
    if kind == "exceedance":
        return f"The chance of a value above {amount(first, test)}"
    if kind == "layer":
        cap = f"up to {number(rest[0])}" if rest[0] < np.inf else "with no limit"
        return f"The mean payment per value, above {number(first)} and {cap},"
    rarity = 1 / (1 - first)
    if rarity > 9 and abs(rarity / round(rarity) - 1) < 1e-3:
        return f"The value exceeded once in {float(f'{rarity:.4g}'):,.0f}"
    return f"The {number(100 * first)}% quantile"


def _answer(value: float, ask: "Ask", test: ParetoResult) -> str:
    return amount(value, test, True) if ask[0] == "quantile" else figure(value)


def _span(low: float, high: float, ask: "Ask", test: ParetoResult) -> str:
    ends = dict.fromkeys(_answer(end, ask, test) for end in (low, high))
    return " to ".join(ends).replace("to infinite", "to infinity")


def _price(found: "Analysis", ask: "Ask") -> str:
    answers, close, test = found.answers(ask), found.close, found.test
    estimates, lows, highs = np.array([answers[name] for name in close]).T
    least, most = estimates.min(), estimates.max()
    text = f"{question(ask, test)} is {_span(least, most, ask, test)} under "
    if len(close) == 1:
        text += f"{listed(close)}, which fits best"
    else:
        text += f"the {len(close)} models that the data cannot tell apart"
        if least > 0 and 1.1 * least < most < np.inf:
            text += f", a factor of {figure(float(f'{most / least:.2g}'))}"
    return f"{text}; with sampling error, {_span(lows.min(), highs.max(), ask, test)}."


def _means(found: "Analysis") -> dict[str, str]:
    """For each model whose mean is or may be infinite, a sentence that says so."""
    test, said = found.test, {}
    infinite = "mean is infinite, and so is the price of unlimited cover."
    if test.shape <= 1:
        said["pareto"] = f"The fitted Pareto law's {infinite}"
    elif found.parameters.get("gpd", {}).get("index", 0) >= 1:
        said["gpd"] = f"The fitted generalised Pareto law's {infinite}"
    elif test.shape_interval[0] <= 1:
        said["pareto"] = "The shape may be 1 or less, which makes the mean infinite."
    return said if test.tail.record.scheme.upper == np.inf else {}


def summary(found: "Analysis") -> list[str]:
    if 0 < found.test.n_resamples < 19:
        return ["Too few resamples to test at the 5% level. Raise n_resamples."]
    lead = found.higher or found
    sentences = [*_verdict(found), _rivals(lead)]
    if not np.isnan(found.power) and lead is found:
        search = ", with its search," * (found.test.threshold_rule == "auto")
        percent = 5 * round(20 * found.power)
        often = f"about {percent}% of the time" if percent else "hardly ever"
        sentences.append(
            f"Had the tail been the top 5% of a lognormal law, this test{search} "
            f"would have rejected {often}."
        )
    sentences.append(_price(lead, found.questions[0]))
    sentences += [text for name, text in _means(lead).items() if name in lead.close]
    if any(n not in sentences and not ROUTINE.fullmatch(n) for n in found.notes):
        sentences.append("Read the notes before relying on this.")
    return [sentence for sentence in sentences if sentence]


def notes(found: "Analysis") -> list[str]:
    lead, test, record = found.higher or found, found.test, found.test.tail.record
    said = list(_means(lead).values())
    if test.pvalue <= 0.05 and found.lowest_threshold < test.threshold:
        said.append(
            "A rung below the rejected threshold passes, so the misfit is slight or "
            "lies just above that threshold."
        )
    later = [r for r in found.rungs if r.threshold > found.lowest_threshold]
    if worst := [r for r in later if r.pvalue <= 0.05 / len(later)]:
        said.append(
            f"The law is rejected again from {_start(worst[-1])} (p = "
            f"{worst[-1].pvalue:.2g}), which chance hardly explains. If it fails "
            "there, it cannot hold from any lower threshold either."
        )
    top = float(record.low[-1])
    chances = lead.answers(("exceedance", (top * SAME,)))
    total = test.n + test.n_below
    if light := [name for name in lead.close if total * chances[name][0] < 0.02]:
        said.append(
            f"The largest value, {amount(top, test)}, is too large for "
            f"{listed(light)}: under 1 sample in 50 would reach it. Check that value; "
            "if it is right, such a model understates the risk."
        )
    if record.scheme.upper < np.inf:
        said.append("Prices are for values within the upper limit only.")
    if record.lower.max() > 0:
        said.append("Prices are per value above the smallest lower limit.")
    return said


def _ladder(found: "Analysis") -> list[Any]:
    lowest, rungs = found.lowest_threshold, found.rungs
    failed = [r for r in rungs if r.threshold < lowest]
    text = "Fixed thresholds, tested from the bottom up. "
    if failed:
        text += "With 95% confidence, the law does not hold from "
        text += f"{_start(failed[-1])} or below. "
    if lowest < np.inf:
        text += (
            "The first to pass is starred. A little of the body may still bias the "
            "shape there, so see whether it drifts in the rungs above."
        )
    rows = [
        [
            "* " * (r.threshold == lowest) + _start(r),
            "<= " * (r.pvalue == 1 / (r.n_resamples + 1)) + f"{r.pvalue:.3f}",
            f"{r.n:,}",
            f"{r.shape:.2f}",
            "{:.2f} to {:.2f}".format(*r.shape_interval),
            f"{decades(r.tail):.2f}",
        ]
        for r in rungs
    ]
    header = ["threshold", "p", "values", "shape", "95% interval", "decades"]
    return [text.strip(), Table(header, rows)]


def _starred(name: str, found: "Analysis") -> str:
    return name + " *" * (name in found.close)


def _comparison(found: "Analysis") -> Table:
    rows = []
    for name in FAMILIES:
        if name not in found.prices:
            rows.append([name, "", "", "no fit"])
            continue
        fitted = found.parameters[name]
        text = ", ".join(f"{key} {figure(value)}" for key, value in fitted.items())
        rows.append(
            [
                _starred(name, found),
                f"{found.log_ratios[name]:,.2f}",
                f"{found.pvalues[name]:.3f}" if name in RIVALS else "",
                text if np.isfinite([*fitted.values()]).all() else "the Pareto law",
            ]
        )
    return Table(
        [f"from {_start(found.test)}", "log ratio", "p", "best fit"], rows, (0, 3)
    )


def _cost(found: "Analysis", ask: "Ask") -> Table:
    test = found.test
    rows = [
        [_starred(name, found), _answer(value, ask, test), _span(low, high, ask, test)]
        for name, (value, low, high) in found.answers(ask).items()
    ]
    return Table([f"from {_start(test)}", "estimate", "95% interval"], rows, (0,))


def sections(found: "Analysis", spell: Spelling = str) -> list[Section]:
    said, tails = summary(found), [found.higher, found] if found.higher else [found]
    remarks = [("Note", spell(note)) for note in found.notes if note not in said]
    test = [(key, spell(text)) for key, text in found.test._rows() if key != "Note"]
    comparison = (
        "A small p says that a rival beats the Pareto law. The data cannot tell the "
        "starred models apart: their log-likelihoods are within 2 of the best. Even "
        "the best may fit badly."
    )
    if found.higher:
        comparison += " The second table is for the tail that is in doubt."
    lead, costs = tails[0], list[Any]()
    for ask in found.questions:
        costs += [question(ask, lead.test).rstrip(",") + ":", _cost(lead, ask)]
    caveat = "Each interval holds only if its model does."
    if found.higher:
        caveat += " All allow for the choice of this rung."
    elif found.test.threshold_rule == "auto":
        caveat += " All allow for the search."
    return [
        ("Summary", [spell(" ".join(said)), *[Labelled(remarks)] * bool(remarks)]),
        ("The test", [Labelled(test)]),
        ("From where can the law hold?", _ladder(found)),
        ("What else fits?", [comparison, *map(_comparison, tails)]),
        ("What does it cost?", [*costs, caveat]),
    ]


def fields(found: "Analysis", spell: Spelling = str) -> dict[str, Any]:
    """The report as data."""
    limits = ("estimate", "low", "high")
    return {
        "summary": spell(found.summary),
        "notes": [spell(note) for note in found.notes],
        "test": found.test.to_dict(),
        "power": found.power,
        "ladder": found.ladder.to_dict("records"),
        "lowest_threshold": found.lowest_threshold,
        "higher": found.higher
        and fields(replace(found.higher, asked=found.asked), spell),
        "rivals": found.rivals.to_dict("index"),
        "parameters": found.parameters,
        "close": found.close,
        "prices": [
            {
                "kind": ask[0],
                "at": ask[1],
                "models": {
                    k: dict(zip(limits, v)) for k, v in found.answers(ask).items()
                },
            }
            for ask in found.questions
        ],
    }
