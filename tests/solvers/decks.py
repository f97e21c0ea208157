"""Small MoorDyn and MAP++ files, which tests edit by replacing words."""

_STEEL = "chain 0.144 128.5 5.5e8 -1 0 1.3 1 0.2 0.5"
_WEST = ("1 Fixed -410 0 -80 0 0 0 0", "2 Coupled -10 0 -5 0 0 0 0")
_EAST = ("3 Fixed 410 0 -80 0 0 0 0", "4 Coupled 10 0 -5 0 0 0 0")
_LINES = ("1 chain 1 2 420 20 -", "2 chain 3 4 420 20 -")
_LABELS = {
    "LINE TYPES": "Name Diam Mass/m EA BA/-zeta EI Cd Ca CdAx CaAx",
    "BODIES": "ID Attachment X0 Y0 Z0 r0 p0 y0 Mass CG I Volume CdA Ca",
    "RODS": "ID RodType Attachment Xa Ya Za Xb Yb Zb NumSegs Outputs",
    "POINTS": "ID Attachment X Y Z Mass Volume CdA Ca",
    "LINES": "ID LineType AttachA AttachB UnstrLen NumSegs Outputs",
}


def _section(title, rows):
    return "\n".join([f"--- {title} ---", _LABELS[title], "(-)", *rows, ""])


def deck(types=(_STEEL,), points=_WEST + _EAST, lines=_LINES, rods=(), depth=80):
    """By default, an 80 mm studless chain to either side."""
    tables = {"LINE TYPES": types, "RODS": rods, "POINTS": points, "LINES": lines}
    body = "".join(_section(title, rows) for title, rows in tables.items() if rows)
    return f"--- MoorDyn input file ---\nFor a test\n{body}--- OPTIONS ---\n{depth} WtrDpth\n--- END ---\n"


def table(title, *rows):
    """An edit that adds a section before the lines, or rows to the points."""
    return "--- LINES", ("\n".join([*rows, ""]) if title == "POINTS" else _section(title, rows)) + "--- LINES"


CHAIN = deck(points=_WEST, lines=_LINES[:1])
ROPE = deck(
    ["rope 0.12 14 4e7 -1 0 1.2 1 0 0"], ["1 Fixed -200 0 -80 0 0 0 0", _WEST[1]], ["1 rope 1 2 198 10 -"]
)
SLACK_ROPE = deck(
    ["rope 0.08 5.0 6e7 -1 0 1.2 1 0 0"],
    ["1 Fixed -25 0 -45 0 0 0 0", "2 Coupled 0 0 -1 0 0 0 0"],
    ["1 rope 1 2 55 20 -"],
    depth=45,
)
CABLE = deck(
    types=[_STEEL, "cable 0.16 37 4.7e8 -1 2e4 1.2 1 0 0"],
    rods=[
        "1 joint Fixed 0 120 -80 0 119 -80 0 -",
        "2 joint Free 0 60 -70 0 59 -70 0 -",
        "3 joint Coupled 0 5 -5 0 5 -4 0 -",
    ],
    lines=[_LINES[0], "7 cable R1B R2A 80 8 -", "8 cable R2B R3A 80 8 -", _LINES[1]],
)
MAP = """\
--- LINE DICTIONARY ---
LineType Diam MassDenInAir EA CB CIntDamp Ca Cdn Cdt
(-) (m) (kg/m) (N) (-) (Pa-s) (-) (-) (-)
chain 0.144 128.5 5.5e8 0.6 1e8 1.0 1.3 0.2
--- NODE PROPERTIES ---
Node Type X Y Z M B FX FY FZ
(-) (-) (m) (m) (m) (kg) (m^3) (N) (N) (N)
1 fix -410 0 depth 0 0 # # #
2 vessel -10 0 -5 0 0 # # #
--- LINE PROPERTIES ---
Line LineType UnstrLen NodeAnch NodeFair Flags
(-) (-) (m) (-) (-) (-)
1 chain 420 1 2
--- SOLVER OPTIONS ---
Option
(-)
repeat 120 240
"""
