import re

import pytest

from tests.docs.pages import PAGES, ROOT, prose


def anchors(path):
    headings = re.findall(r"^#+ (.*)", prose(path), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES.values(), ids=PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\]\(docs/([\w-]+)\.md\)", prose(PAGES["README"])))
    assert listed == PAGES.keys() - {"README", "index"}


def test_the_index_lists_every_page():
    listed = set(re.findall(r"\]\(([\w-]+)\.md\)", prose(PAGES["index"])))
    assert listed == PAGES.keys() - {"README", "index"}


@pytest.mark.parametrize("page", PAGES.values(), ids=PAGES)
def test_the_scripts_and_tests_that_are_named_exist(page):
    text = page.read_text("utf-8")
    modules = [name.replace(".", "/") for name in re.findall(r"python -m (tests\.[\w.]+\w)", text)]
    files = re.findall(r"\b((?:tests|\.ci)/[\w/.-]*\w)", text)
    assert [name for name in modules + files if not any(ROOT.glob(f"{name}*"))] == []
