"""How the tension of one chain rises as its fairlead moves away from the anchor."""

from moorcast import solvers

chain = solvers.line_type("studless-chain", 0.12, grade="R4")
line = solvers.Line("east", "anchor", "fairlead", (solvers.Section(chain, 850.0, 60),))
print(f"MBL: {chain.breaking_strength / 1e3:,.0f} kN")

tensions = {}
for offset in (0.0, 10.0, 20.0):
    anchor = solvers.Point("anchor", "fixed", (790.0, 0.0, -200.0))
    fairlead = solvers.Point("fairlead", "floater", (-offset, 0.0, 0.0))
    statics = solvers.solve_statics(solvers.Mooring((anchor, fairlead), (line,), depth=200.0))
    tensions[offset] = statics.tension_a[0], statics.tension_b[0]
    print(f"Offset {offset:2.0f} m: {statics.tension_b[0] / 1e3:,.0f} kN at the fairlead")
