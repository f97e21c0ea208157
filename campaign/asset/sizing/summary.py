"""What a search found, as a summary."""

from collections.abc import Iterator, Sequence

import numpy as np

from campaign.asset.sizing.designs import Designs
from campaign.asset.sizing.prediction import REPEATED
from campaign.asset.sizing.ranges import Range
from campaign.asset.sizing.rounds import Round, described
from campaign.asset.sizing.search import Surface
from campaign.estimates import Column, Curve, Figure, Plot, Summary, Table, Verdict
from campaign.estimates.figures import Cell
from campaign.estimates.printing import format_number
from campaign.methods import summarise

_POINTS = 25
_SHOWN = ("annual_failure_probability", "predictive_failure_probability", "chance_of_meeting_target")


def binding_limit(last: Round) -> str:
    """What most keeps the design from being cheaper, or from meeting the target."""
    share = last.probability.value / last.predictor.target
    # A twentieth of a check's utilisation is worth about a factor of e in probability.
    if last.own.check > 1 or last.own.check**20 > share:
        return f"the design check {last.check}"
    shares = last.predictor.judge.shares(last.predictor.table) | {"fatigue": last.own.fatigue}
    return max(shares, key=lambda name: shares[name])


def summarise_sizing(designs: Designs, rounds: Sequence[Round], found: bool) -> Summary:
    last, surface = rounds[-1], next(one.surface for one in reversed(rounds) if one.surface)
    own, study = summarise(last.campaign), designs.study
    which = "predictive" if last.predictor.judge.predictive else "best-fit"
    label = f"{which.capitalize()} annual failure probability" if study.annual else "Failure probability"
    label += " in the worst year" * bool(study.annual and study.settings.life)
    probability = Column("probability", label, "1")
    cost = Column("cost", designs.cost_label, designs.cost_units)
    figures = [
        Figure(
            "failure_probability",
            f"{label}, by a fresh campaign",
            last.probability.value,
            last.probability.interval,
        ),
        Figure("cost", cost.label, last.own.cost, units=cost.units),
        *(figure for figure in own.figures if figure.key in _SHOWN and figure.total_interval),
    ]
    scaled = ", ".join(designs.followers(last.own.design))
    trials = _trials(designs, rounds, probability, cost)
    return Summary(
        "size",
        figures,
        [*_warnings(designs, last, found), *own.warnings],
        [
            f"Each trial simulates {REPEATED} samples of a campaign again, and the others change as those "
            "nearest to them do. The design aims at the target itself, with no margin for sampling error.",
            *(
                [f"These follow a size, a diameter in proportion and the rest with its square: {scaled}."]
                if scaled
                else []
            ),
            *own.assumptions,
        ],
        [trials],
        [*(_along(one, surface, last, probability) for one in designs.ranges), _by_cost(trials, last)],
        _verdict(last, found, label[0].lower() + label[1:]),
    )


def _verdict(last: Round, found: bool, label: str) -> Verdict:
    value, lower, upper, target = map(
        format_number, (last.probability.value, *last.probability.interval, last.predictor.target)
    )
    facts = f"Its {label} is {value}, between {lower} and {upper} from sampling. The target is {target}."
    design, limit = described(last.own.design), f"The limit that binds is {binding_limit(last)}."
    if not found:
        text = f"No design in these ranges meets the target. The nearest has {design}. {facts}"
        return Verdict("misses", text, f"{limit} Widen the ranges, or vary a key that bears on it.", "bad")
    if not last.confirmed:
        text = f"A fresh campaign does not confirm the search's design, {design}. {facts}"
        return Verdict("undecided", text, f"{limit} Raise method.samples, and run the search again.", "bad")
    return Verdict("meets", f"The cheapest design that meets the target has {design}. {facts}", limit, "good")


def _warnings(designs: Designs, last: Round, found: bool) -> Iterator[str]:
    for one in designs.ranges if found else ():
        if last.own.design[one.key] in (one.low, one.high):
            yield f"{one.key} is at an end of its range, so a cheaper design may lie beyond it."


def _trials(designs: Designs, rounds: Sequence[Round], probability: Column, cost: Column) -> Table:
    rows: list[list[Cell]] = []
    for number, one in enumerate(rounds, start=1):
        rows.append([number, "campaign", *one.own.design.values(), one.own.cost, one.probability.value])
        if surface := one.surface:
            rows += [
                [number, "trial", *trial.design.values(), trial.cost, surface.probability(trial)]
                for trial in surface.trials[1:]
            ]
    keys = [Column(one.key, one.key, "1") for one in designs.ranges]
    columns = [Column("round", "Round"), Column("kind", "Kind"), *keys, cost, probability]
    return Table("designs", "The designs that were simulated", columns, rows)


def _along(varied: Range, surface: Surface, last: Round, probability: Column) -> Plot:
    """Only as far as the trials reach, and a little further."""
    places = [float(varied.place(one.design[varied.key])) for one in (*surface.trials, last.own)]
    spread = np.linspace(max(min(places) - 0.1, 0), min(max(places) + 0.1, 1), _POINTS)
    values = np.unique([varied.value(place) for place in spread])
    found = [surface.probability(surface.at(last.own.design | {varied.key: value})) for value in values]
    curves = [Curve("The search", values, np.array(found)), _confirmed(last, last.own.design[varied.key])]
    title, x = f"Probability against {varied.key}", Column("value", varied.key, "1")
    return Plot(
        f"against_{varied.key}", title, x, probability, curves, True, {"Target": last.predictor.target}
    )


def _by_cost(trials: Table, last: Round) -> Plot:
    costs, found = np.array([row[-2:] for row in trials.rows], dtype=float).T
    curves = [Curve("Designs tried", costs, found, points=True), _confirmed(last, last.own.cost)]
    x, y = trials.columns[-2:]
    return Plot(
        "against_cost", "Probability against cost", x, y, curves, True, {"Target": last.predictor.target}
    )


def _confirmed(last: Round, x: float) -> Curve:
    values = np.array([last.probability.interval[0], last.probability.value, last.probability.interval[1]])
    return Curve("The last campaign, with its interval", np.full(3, x), values, points=True)
