"""The sentence that follows a misspelt name in an error."""

import difflib
from collections.abc import Iterable, Mapping


def did_you_mean(word: str, choices: Iterable[str], synonyms: Mapping[str, str] | None = None) -> str:
    """A sentence that offers the nearest choice, or an empty string if none is near. See `suggest`."""
    by_spelling = {choice.lower(): choice for choice in choices}
    word = (synonyms or {}).get(word.lower().replace("-", "_"), word)
    nearest = difflib.get_close_matches(word.lower(), by_spelling, n=1)
    return f"Did you mean {by_spelling[nearest[0]]!r}?" if nearest else ""


def suggest(word: str, choices: Iterable[str], synonyms: Mapping[str, str] | None = None) -> str:
    """A sentence that offers the nearest choice, or else lists the choices.

    Args:
        word: The name that the user wrote.
        choices: The names that are allowed. Case is ignored in comparing them.
        synonyms: Other programs' names, in lower case with underscores, each with the choice that it means.

    Returns:
        A whole sentence, to follow the one that says what is wrong.
    """
    if not (choices := list(dict.fromkeys(choices))):
        return "There are none to choose from."
    return did_you_mean(word, choices, synonyms) or f"Choose from: {', '.join(choices[:30])}."
