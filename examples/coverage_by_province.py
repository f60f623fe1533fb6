"""In what share of each province does the standard terminal meet a stricter availability target?

python examples/coverage_by_province.py [TARGET_PCT]
"""

import sys

import linkcore

target_pct = float(sys.argv[1]) if len(sys.argv) > 1 else 99.8

scenario = linkcore.load_scenario("angosat")
both_directions = scenario.connections["internet"].services
stricter = linkcore.edit(scenario, {f"services.{key}.target_pct": target_pct for key in both_directions})

cells = linkcore.margin_map(stricter, "internet")
cells["on_target_km2"] = cells["area_km2"] * cells["on_target"]
areas = cells.groupby("province")[["on_target_km2", "area_km2"]].sum()
share_pct = 100 * areas["on_target_km2"] / areas["area_km2"]

print(cells.attrs["summary"], *cells.attrs["notes"], sep="\n")
print(share_pct.sort_values().round(1).to_string())
