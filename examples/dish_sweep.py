"""How much does a larger dish help? For each size: the verdicts at a list's sites, and the worst time lost to rain.

python examples/dish_sweep.py [LIST]
"""

import sys
from pathlib import Path

import pandas as pd

import linkcore

scenario = linkcore.load_scenario("angosat")
sites = linkcore.read_sites(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("towns.csv"))

rows = {}
for dish_m in (1.0, 1.2, 1.8):
    result = linkcore.margins(linkcore.edit(scenario, {"terminals.vsat.dish_m": dish_m}), "internet", sites)
    counts = result["verdict"].value_counts().reindex(["connected", "weather", "no_room", "no_coverage"], fill_value=0)
    rows[dish_m] = {**counts, "worst_outage_hours": result["outage_hours"].max()}

table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("dish_m")
print(table.round(1))
