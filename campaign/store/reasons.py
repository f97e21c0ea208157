"""Counting together the reasons for failed simulations that differ only in their numbers."""

import re
from collections import defaultdict
from collections.abc import Iterable

# Not the digits of a name or a dotted key, nor the number of a mooring line or of a line of code.
_VALUE = re.compile(r"(?<![\w.'])(?<!\bline )[-+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?")


def common_reasons(reasons: Iterable[str]) -> dict[str, str]:
    """For each reason, the one text that stands for it and for all that are like it."""
    alike: dict[str, list[str]] = defaultdict(list)
    for reason in dict.fromkeys(reasons):
        alike[_VALUE.sub("", reason)].append(reason)
    return {
        reason: group[0] + " (The values differ from sample to sample.)" * (len(group) > 1)
        for group in alike.values()
        for reason in group
    }
