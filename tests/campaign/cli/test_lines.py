import math

import numpy as np
import pytest
from scipy.optimize import fsolve

from campaign import InputError
from campaign.single_case.motion import read_motion
from solvers import ModelWarning
from tests.campaign.cli.commands import moorcast
from tests.campaign.study.studies import MOORDYN, write_study


def catenary_tension(span):
    """At the top of the test file's chain, as an elastic catenary that lies partly on the seabed."""
    weight, length, stiffness = (250 - 1025 * math.pi * 0.1**2) * 9.80665, 830, 1e9

    def misfit(forces):
        h, v = forces
        reach = length - v / weight + h / weight * math.asinh(v / h) + h * length / stiffness
        rise = h / weight * (math.hypot(1, v / h) - 1) + v**2 / (2 * stiffness * weight)
        return reach - span, rise - 190

    return math.hypot(*fsolve(misfit, [5e5, 7e5]))


@pytest.fixture
def mooring(tmp_path):
    (tmp_path / "lines.dat").write_text(MOORDYN)
    return tmp_path / "lines.dat"


def test_static_gives_the_catenary(mooring):
    (line,) = moorcast("static", mooring, "--json").json["lines"]
    assert (list(line), line["id"]) == (["id", "tension_a", "tension_b"], 1)
    assert line["tension_b"] == pytest.approx(catenary_tension(780), rel=2e-3)


def test_static_takes_a_depth_where_the_file_has_none(mooring):
    mooring.write_text(MOORDYN.replace("200 WtrDpth\n", ""))
    refused = moorcast("static", mooring)
    assert (refused.code, "depth" in refused.err) == (2, True)
    assert f"{catenary_tension(780) / 1e3:,.0f}"[:3] in moorcast("static", mooring, "--depth", 200).out


def test_static_reads_a_study_too(tmp_path):
    lines = moorcast("static", write_study(tmp_path), "--json").json["lines"]
    assert [line["id"] for line in lines] == ["leg1", "leg2", "leg3"]


def test_a_slow_drive_follows_the_catenary(mooring, tmp_path):
    time = np.arange(0.0, 601.0)
    surge = 5 * (1 - np.cos(np.pi * time / 600))
    rows = "".join(f"{t};{x:.6f};0;0\r\n".replace(".", ",") for t, x in zip(time, surge, strict=True))
    (tmp_path / "motion.csv").write_bytes(f"Time (s);Surge;Sway;Heave\r\n{rows}".encode("utf-16"))
    out = tmp_path / "new/tension.csv"
    finished = moorcast(
        "drive", mooring, "--motion", tmp_path / "motion.csv", "--out", out, "--step", 0.5, "--json"
    )
    assert finished.json["rows"] == 601
    written = np.genfromtxt(out, delimiter=",", names=True)
    assert written.dtype.names == ("time", "tension_1")
    assert written["tension_1"][[0, -1]] == pytest.approx(
        [catenary_tension(780), catenary_tension(790)], rel=0.02
    )


def test_drive_keeps_its_inputs(mooring, tmp_path):
    motion = tmp_path / "motion.csv"
    motion.write_text("time,surge,sway,heave\n0,0,0,0\n1,0,0,0\n")
    assert moorcast("drive", mooring, "--motion", motion, "--out", motion).code == 2
    assert motion.read_text().startswith("time,surge")


def test_motion_columns_are_found_by_name_and_converted(tmp_path):
    (tmp_path / "m.csv").write_text(
        "pitch [rad],heave (ft),time,sway,surge,note\n0.1,10,0,2,1,a\n0,0,1,0,0,b\n"
    )
    with pytest.warns(ModelWarning, match="not used: note"):
        _, motion = read_motion(tmp_path / "m.csv")
    assert motion[0] == pytest.approx([1, 2, 3.048, 0, math.degrees(0.1), 0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,surge,sway\n0,0,0\n1,0,0\n", "no column 'heave'"),
        ("time,surge,sway,heave,picth\n0,0,0,0,0\n1,0,0,0,0\n", "Did you mean 'pitch'"),
        ("time,surge,sway,heave\n0,0,0,0\n2,0,0,0\n1,0,0,0\n", "line 4: the time goes from 2 to 1"),
        ("time,surge,sway,heave\n0,0,0,0\n1,nan,0,0\n", "line 3"),
        ("time,surge,sway,heave\n0,0,0,0\n", "needs 2"),
        ("0,0,0,0\n1,0,0,0\n", "no header"),
    ],
)
def test_a_faulty_motion_is_refused_with_its_place(tmp_path, text, message):
    (tmp_path / "m.csv").write_text(text)
    with pytest.raises(ValueError, match=message) as refusal:
        read_motion(tmp_path / "m.csv")
    assert refusal.typename == InputError.__name__
