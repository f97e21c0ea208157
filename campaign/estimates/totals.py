"""Total intervals: the span of the sampling intervals in the best-fit, mild and severe climates.

The two errors are added outright, which errs on the wide side. Part of an upper limit can stand for loads
that were never sampled, and that part is no random error to be added in quadrature.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from campaign.estimates.figures import Cell, Column, Figure, Table, total_key
from campaign.estimates.summary import Summary


def spanning(intervals: Iterable[Sequence[Cell]]) -> tuple[float, float]:
    """The narrowest interval that holds all of these. One unknown limit leaves that end unknown."""
    lower, upper = np.array(list(intervals), dtype=float).T
    return float(lower.min()), float(upper.max())


def with_totals(best: Summary, others: Sequence[Summary]) -> Summary:
    """`others` are the same estimates in the mild and the severe climate."""
    if not others:
        return best
    figures = [_figure(figure, [other.figure(figure.key) for other in others]) for figure in best.figures]
    tables = [table_with_totals(table, [other.table(table.key) for other in others]) for table in best.tables]
    return replace(best, figures=figures, tables=tables)


def table_with_totals(table: Table, others: Sequence[Table]) -> Table:
    """Follow each pair of columns `lower` and `upper` by `total_lower` and `total_upper`."""
    if not others:
        return table
    columns, rows = list(table.columns), [list(row) for row in table.rows]
    for start in reversed([i for i, column in enumerate(columns) if column.key.endswith("lower")]):
        lower, upper = columns[start : start + 2]
        columns[start : start + 2] = (
            replace(lower, label="Sampling from"),
            upper,
            Column(total_key(lower.key), "95 % from", lower.units),
            Column(total_key(upper.key), "to", upper.units),
        )
        for row, *same in zip(rows, table.rows, *(other.rows for other in others), strict=True):
            row[start + 2 : start + 2] = spanning(one[start : start + 2] for one in same)
    return replace(table, columns=columns, rows=rows)


def _figure(figure: Figure, others: Sequence[Figure]) -> Figure:
    if figure.interval is None:
        return figure
    return replace(figure, total_interval=spanning(one.interval for one in (figure, *others) if one.interval))
