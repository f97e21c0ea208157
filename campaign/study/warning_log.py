"""Keeping the warnings that are raised, so that each is given once and can travel with a result."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class WarningLog:
    """`texts` holds the warnings meant for the user, in the order in which they first arose."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        self.texts = list(texts)

    @contextmanager
    def recording(self) -> Iterator[None]:
        """Keep the block's warnings, whatever the filters. When it ends, raise those that are new."""
        known = set(self.texts)
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                yield
        finally:
            new = {str(item.message): item for item in caught if str(item.message) not in known}
            for text, item in new.items():
                if issubclass(item.category, UserWarning) and text not in self.texts:
                    self.texts.append(text)
            for item in new.values():
                warnings.warn_explicit(item.message, item.category, item.filename, item.lineno)
