"""From a list of sites and a budget to a schedule, a map, layers for QGIS and a scenario to open in the dashboard.

python examples/costed_programme.py [LIST] [BUDGET_USD]
"""

import sys
from pathlib import Path

import linkcore

path = sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("towns.csv")
budget_usd = float(sys.argv[2]) if len(sys.argv) > 2 else 40_000

planned = linkcore.plan(linkcore.load_scenario("angosat"), linkcore.read_sites(path), budget_usd=budget_usd)
sites = linkcore.programme(planned)

print(sites.attrs["summary"], *sites.attrs["notes"], sep="\n")
print(sites.groupby("province")[["connected", "cost_usd"]].sum().round())

linkcore.figure(planned, "programme-map").write_html("programme.html")
linkcore.save_report(planned, "programme.gpkg")
linkcore.save_scenario(planned, "programme.toml")
print("Wrote programme.html, programme.gpkg and programme.toml.")
