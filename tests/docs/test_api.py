"""The API reference presents every public name, as users import it."""

import re
from importlib import import_module

from tests.docs.pages import PAGES, ROOT

SHOWN_AS = {
    "campaign": "moorcast",
    "uq": "moorcast.uq",
    "uq.metocean": "moorcast.uq.metocean",
    "uq.system": "moorcast.uq.system",
    "solvers": "moorcast.solvers",
    "deploy": "deploy",
}
HEADINGS = dict(
    re.findall(r"^::: (\S+)\n +options: \{heading: ([\w.]+)", PAGES["api"].read_text("utf-8"), re.M)
)


def test_every_exported_name_has_an_entry_under_its_import_name():
    expected = {
        f"{package}.{name}": f"{shown}.{name}"
        for package, shown in SHOWN_AS.items()
        for name in import_module(package).__all__
        if f"{package}.{name}" not in SHOWN_AS
    }
    assert expected == HEADINGS


def test_every_released_name_has_an_entry_or_is_a_member_of_one():
    released = re.findall(r"^python ([\w.]+)", (ROOT / "tests/release/public.txt").read_text("utf-8"), re.M)
    assert released
    names = set(released) - SHOWN_AS.keys()
    assert [name for name in names if not {name, name.rpartition(".")[0]} & HEADINGS.keys()] == []
