"""A small OpenFAST model of our own: a turbine of round numbers on the shipped semi-submersible."""

import shutil

import numpy as np

from campaign.examples import ROOT
from tests.solvers.decks import deck


def lines(title, **values):
    rows = [f"{value}  {keyword}  - what it means, (-)" for keyword, value in values.items()]
    return "\n".join([f"------- {title} -------", "1 Gravity or any other word of a title", *rows, ""])


def table(count, labels, *rows):
    heading = (
        f"------- A TABLE -------\n{len(rows)}  {count}  - rows\n" if count else "------- A TABLE -------\n"
    )
    return heading + "\n".join([labels, " ".join("(-)" for _ in labels.split()), *rows, ""])


def matrix(keyword, diagonal):
    rows = [" ".join(f"{value:g}" for value in row) for row in np.diag(diagonal)]
    return "\n".join([f"{rows[0]}  {keyword}  - a matrix", *rows[1:], ""])


def zeros(names):
    return dict.fromkeys(names.split(), 0)


def rotor_table():
    """ROSCO's layout. The torque peaks in power at a tip-speed ratio of 8, and falls with pitch."""
    pitch, ratio = np.arange(0.0, 31, 2), np.arange(2.0, 13)[:, None]
    power = 0.47 * (1 - ((ratio - 8) / 7) ** 2) - 0.0035 * pitch * ratio
    blocks = {
        "Pitch angle vector": pitch,
        "TSR vector": ratio.T,
        "Wind speed vector": [11.0],
        "Power coefficient": power,
        "Thrust coefficient": 0.1 * ratio - 0.006 * pitch * ratio,
        "Torque coefficient": power / ratio,
    }
    rows = (
        f"# {title}\n" + "\n".join(" ".join(f"{x:.6f}" for x in row) for row in np.atleast_2d(values))
        for title, values in blocks.items()
    )
    return "\n\n".join(rows) + "\n"


FILES = {
    "model.fst": lines(
        "OpenFAST",
        CompElast=1,
        CompInflow=1,
        CompSeaSt=1,
        CompHydro=1,
        CompSub=0,
        CompMooring=3,
        Gravity=9.81,
        AirDens=1.2,
        WtrDens=1025,
        WtrDpth=200,
        EDFile='"parts\\the ElastoDyn.dat"',
        InflowFile='"wind.dat"',
        AeroFile='"aero.dat"',
        ServoFile='"servo.dat"',
        SeaStFile='"sea.dat"',
        HydroFile='"HYDRO.DAT"',
        MooringFile='"lines.dat"',
    ),
    "parts/the ElastoDyn.dat": lines(
        "ElastoDyn",
        NumBl=3,
        TipRad=82,
        HubRad=2,
        OverHang=-8,
        Twr2Shft=2,
        TowerHt=118,
        TowerBsHt=18,
        NacCMxn=2,
        PtfmCMzt=-15,
        HubMass=5e4,
        HubIner=2e5,
        NacMass=3e5,
        NacYIner=4e6,
        PtfmMass=42e6,
        PtfmRIner=3.5e10,
        PtfmPIner=3.5e10,
        PtfmYIner=4.6e10,
        BldNodes=40,
        TwrNodes=50,
        GBRatio=50,
        GBoxEff=98,
        TwrFile='"tower.dat"',
        **{f"BldFile({n})": '"blade.dat"' for n in "123"},
        **zeros(
            "PreCone(1) PreCone(2) PreCone(3) HubCM ShftTilt NacCMyn NacCMzn PtfmCMxt PtfmCMyt YawBrMass"
        ),
    ),
    "parts/tower.dat": lines("Tower", AdjTwMa=2) + table("NTwInpSt", "HtFract TMassDen", "0 3000", "1 3000"),
    "parts/blade.dat": lines("Blade", AdjBlMs=1)
    + table("NBlInpSt", "BlFract PitchAxis BMassDen", "0 0 400", "1 0 400"),
    "wind.dat": lines("InflowWind", WindType=1, PropagationDir=20, HWindSpeed=12, RefHt=120, PLexp=0.1),
    "aero.dat": lines("AeroDyn", AirDens='"default"')
    + table("NumTwrNds", "TwrElev TwrDiam TwrCd", "18 8 0.7", "118 5 0.7"),
    "servo.dat": lines("ServoDyn", DLL_InFile='"C:\\Users\\someone\\DISCON.IN"'),
    "DISCON.IN": "! A controller\n"
    + "".join(
        f"{value}   ! {keyword}\t- what it means\n"
        for keyword, value in {
            "PC_GS_angles": "0.05 0.2 0.4",
            "PC_GS_KP": "-0.02 -0.01 -0.005",
            "PC_GS_KI": "-0.002 -0.001 -0.001",
            "PC_MaxRat": 0.0349066,
            "PC_RefSpd": 50,
            "PC_FinePit": 0,
            "VS_GenEff": 95,
            "VS_MinOMSpd": 25,
            "VS_RtPwr": 6e6,
            "WE_Jtot": 2.3e8,
            "PerfFileName": '"rotor.txt"',
            "Fl_Mode": 2,
            "Fl_Kp": -9,
            "IPC_ControlMode": 1,
        }.items()
    ),
    "rotor.txt": rotor_table(),
    "sea.dat": lines(
        "SeaState",
        WtrDens='"default"',
        WtrDpth='"default"',
        WaveMod=2,
        WaveHs=4,
        WaveTp=9,
        WavePkShp='"DEFAULT"',
        WaveDir=30,
        CurrMod=1,
        CurrSSV0=0.4,
        CurrSSDir='"DEFAULT"',
        CurrNSRef=20,
        CurrNSV0=0.2,
        CurrNSDir=30,
        CurrDIV=0,
        CurrDIDir=0,
    ),
    "hydro.dat": lines(
        "HydroDyn", PotMod=1, PotFile='"Panels/Semi"', WAMITULEN=1, PtfmVol0=43000, NewmanApp=8
    )
    + "0  AddF0  - a preload\n0\n0\n0\n0\n0\n"
    + matrix("AddCLin", [0, 0, 0, 0, 0, 1e8])
    + matrix("AddBLin", [0] * 6)
    + matrix("AddBQuad", [0, 0, 4e6, 7e10, 7e10, 8e10])
    + table("NAxCoef", "AxCoefID AxCd AxCa", "1 0 0", "2 4.8 0")
    + table(
        "NJoints", "JointID Jointxi Jointyi Jointzi JointAxID", "1 0 0 -25 2", "2 0 0 -15 2", "3 0 0 10 2"
    )
    + table("NPropSets", "PropSetID PropD PropThck", "1 10.2 0.1 ! base", "2 6 0.1")
    + table("", "SimplCd SimplCdMG", "0.6 0")
    + table("NCoefMembers", "MemberID MemberCd1 MemberCd2", "2 0.8 1.0")
    + table(
        "NMembers",
        "MemberID MJointID1 MJointID2 MPropSetID1 MPropSetID2 MCoefMod PropPot",
        "1 1 2 1 1 1 TRUE",
        "2 2 3 2 2 3 TRUE",
    )
    + table("NFillGroups", "FillNumM FillMList FillFSLoc FillDens", "1 1 -21 DEFAULT"),
    "lines.dat": deck(
        types=["chain 0.288 512 2.2e9 -1 0 1.3 1 0.2 0.5"],
        points=[
            f"{2 * line + end + 1} {kind} {r * np.cos(angle):.3f} {r * np.sin(angle):.3f} {z} 0 0 0 0"
            for line, angle in enumerate(np.radians([60, 180, 300]))
            for end, (kind, r, z) in enumerate([("Fixed", 840, -200), ("Vessel", 53, -20)])
        ],
        lines=[f"{line + 1} chain {2 * line + 1} {2 * line + 2} 850 20 -" for line in range(3)],
        depth=200,
    ),
}


def write_model(folder, *edits, save=str.encode):
    """`edits` alternate between old and new text, each of which stands in one file."""
    files = dict(FILES)
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        (name,) = (name for name, text in files.items() if old in text)
        files[name] = files[name].replace(old, new)
    shutil.copytree(ROOT / "hulls/semi", folder / "panels", dirs_exist_ok=True)
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(save(text))
    return folder / "model.fst"
