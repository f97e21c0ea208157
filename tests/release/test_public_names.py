"""What a release has offered keeps working. public.txt may gain names and arguments, but never lose one."""

from pathlib import Path

from tests.release.surface import surface


def test_the_public_names_are_those_listed():
    listed = Path(__file__).with_name("public.txt").read_text("utf-8").splitlines()
    assert surface() == listed, (
        "If this only adds: python -m tests.release.surface > tests/release/public.txt"
    )
