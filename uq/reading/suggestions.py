"""The sentence that follows a misspelt name in an error."""

import difflib
from collections.abc import Iterable


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or else all of them."""
    by_spelling = {choice.lower(): choice for choice in choices}
    if nearest := difflib.get_close_matches(word.lower(), by_spelling, n=1):
        return f"Did you mean {by_spelling[nearest[0]]!r}?"
    if not by_spelling:
        return "There are none to choose from."
    return f"Choose from: {', '.join(list(by_spelling.values())[:30])}."
