from campaign import run_study, write_report
from campaign.store.reasons import common_reasons
from tests.campaign.study.studies import normal, write_study


def test_reasons_that_differ_only_in_their_values_are_counted_together(tmp_path):
    source = "def load(x):\n    assert x['x'] > 0, f\"x is {x['x']}\"\n    return x['x']"
    (tmp_path / "model.py").write_text(source)
    response = {"function": "model.py:load", "parameters": {"x": normal(0, 1)}}
    path = write_study(
        tmp_path, base={"response": response, "method": {"name": "monte-carlo", "samples": 40}}
    )
    results = run_study(path, tmp_path / "out", workers=0, progress=False)
    negative = (results.samples["parameter_value"].values[:, 0] < 0).nonzero()[0]
    ((reason, count),) = results.failures().items()
    assert count == len(negative) and "x is -" in reason and "values differ" in reason
    assert ", ".join(map(str, negative[:3])) in write_report(results).read_text("utf-8")


def test_other_lines_keys_and_places_in_the_code_stay_apart():
    reasons = ["line leg1 is slack", "line leg2 is slack", "line 1 broke", "line 2 broke", "'1' is", "'2' is"]
    reasons += ["lines.a.sections.1.length is -3", "lines.a.sections.2.length is -3"]
    assert list(common_reasons(reasons).values()) == reasons
    assert len(set(common_reasons(["z = -98.5.", "z = 1,200.25.", "z = 3e-05."]).values())) == 1
