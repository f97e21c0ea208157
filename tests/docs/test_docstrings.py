"""Every public function and class explains its arguments and its result, and its examples run."""

import dataclasses
import doctest
import enum
import inspect
import re
from importlib import import_module

import pytest
from pydantic import BaseModel

from tests.release.surface import PACKAGES

WITH_AN_EXAMPLE = """
    campaign.assess_system campaign.check_study campaign.load_study campaign.run_study campaign.simulate
    solvers.Simulator solvers.elastic_catenary solvers.line_type solvers.rainflow_sum solvers.solve_statics
    uq.distribution uq.form uq.guided_sampling uq.monte_carlo uq.polynomial_chaos uq.response_surface
    uq.subset_simulation uq.tpelm uq.metocean.Climate uq.system.assess
""".split()  # noqa: SIM905


def members(kind):
    for base in reversed(kind.__mro__):
        if base.__module__.split(".")[0] in PACKAGES:
            for name, member in vars(base).items():
                if not name.startswith(("_", "model_")) and hasattr(member, "__get__"):
                    is_field = inspect.ismemberdescriptor(member) or name in getattr(kind, "_fields", ())
                    if not is_field and not isinstance(member, enum.Enum):
                        yield name, getattr(kind, name)


def public_objects():
    for package in PACKAGES:
        for name in import_module(package).__all__:
            value = getattr(import_module(package), name)
            if inspect.isclass(value):
                yield from ((f"{package}.{name}.{key}", member) for key, member in members(value))
            if callable(value):
                yield f"{package}.{name}", value


PUBLIC = dict(public_objects())


def arguments(value):
    if not callable(value) or (inspect.isclass(value) and issubclass(value, Exception | enum.Enum)):
        return []
    if inspect.isclass(value) and issubclass(value, BaseModel):
        return list(value.model_fields)
    if inspect.isclass(value) and not (dataclasses.is_dataclass(value) or "__init__" in vars(value)):
        return list(getattr(value, "_fields", ()))
    return [name for name in inspect.signature(value).parameters if name != "self" and name[0] != "_"]


@pytest.mark.parametrize("name", PUBLIC)
def test_the_arguments_and_the_result_are_described(name):
    value = PUBLIC[name]
    text = inspect.getdoc(value) or ""
    assert text
    described = re.findall(r"^    \**(\w+): ", text, re.MULTILINE)
    assert [argument for argument in arguments(value) if argument not in described] == []
    if inspect.isroutine(value) and callable(value) and arguments(value):
        gives = inspect.signature(value).return_annotation not in (None, "None")
        assert not gives or re.search(r"^(Returns|Yields):$", text, re.MULTILINE)


@pytest.mark.filterwarnings("ignore::solvers.ModelWarning", "ignore::uq.SamplingWarning")
@pytest.mark.parametrize(
    "name", sorted({*WITH_AN_EXAMPLE, *(name for name in PUBLIC if ">>>" in (PUBLIC[name].__doc__ or ""))})
)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, None)
    failed, attempted = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE).run(
        example
    )
    assert attempted and not failed
