"""What a site's way of connection is made of: the items to buy for it, and those to pay each year."""

import numpy as np

from linkcore.arrays import Array
from linkcore.scenario.programme import Programme
from linkcore.studies.programme.blocks import Columns
from linkcore.studies.programme.prices import SPARE, Size, sized_item

# What describes one way for one site. `power_w` goes into one standard carrier, out of `amplifier_w`.
BLANK = {
    "way": "",
    "connection": "",
    "dish_m": np.nan,
    "power_w": np.nan,
    "amplifier_w": np.nan,
    "via": "",
    "length_km": np.nan,
    "masts_m": np.nan,
    "screened": False,
}
# The needs of a site that its costs depend on.
PRICED_NEEDS = ("down_mbps", "up_mbps", "contention", "mains", "profile")


def _on_business_plan(sites: Columns, programme: Programme) -> Array:
    """A consumer's plan does for a health post alone."""
    return ((sites["way"] == "bought") & (sites["profile"] != "post")) & programme.full_costs


def _on_a_cable(sites: Columns, programme: Programme) -> Array:
    """Fibre, or a cable to the hub next door. It too ends in a modem that someone must come and install."""
    by_cable = (sites["way"] == "hop") & ~(sites["masts_m"].astype(float) > 0)
    return ((sites["way"] == "fibre") | by_cable) & programme.full_costs


def _transit_mbps(sites: Columns, programme: Programme) -> Array:
    """The busy hour's traffic in the busier direction. A bought service's fee includes its transit."""
    way, down_mbps = sites["way"], sites["down_mbps"].astype(float)
    if not programme.full_costs:
        return down_mbps * (way == "fibre")
    busy_mbps = np.maximum(down_mbps, sites["up_mbps"].astype(float)) / sites["contention"].astype(float)
    return busy_mbps * ((way != "") & (way != "bought"))


def quantities(sites: Columns, programme: Programme) -> dict[str, Array]:
    """How much of each item each site takes for itself, from its way and `PRICED_NEEDS`. Unused items are left out."""
    way = sites["way"]
    vsat, business = way == "vsat", _on_business_plan(sites, programme)
    consumer = (way == "bought") & ~business
    masts_m = np.nan_to_num(sites["masts_m"].astype(float)) * (way == "hop")
    counts = {"modem": vsat | _on_a_cable(sites, programme)}
    sizes: dict[Size, Array] = {"dish": sites["dish_m"], "amplifier": sites["amplifier_w"]}
    for kind, column in sizes.items():
        counts |= {sized_item(kind, size): vsat & (column == size) for size in np.unique(column[vsat])}
    counts |= {
        "solar": programme.solar_w * ((way != "") & ~sites["mains"].astype(bool)),
        "radios": masts_m > 0,  # a site that stands at the hub needs only a cable
        "mast": masts_m,
        "fibre": np.nan_to_num(sites["length_km"].astype(float)) * (way == "fibre"),
        "internet": _transit_mbps(sites, programme),
        "bought-terminal": consumer,
        "bought-service": consumer,
        "business-terminal": business,
        "business-service": business,
    }
    return {item: count.astype(float) for item, count in counts.items() if count.any()}


def spare_kits(sites: Columns, programme: Programme) -> Array:
    """For each site, the items of one spare for its kit, with spaces between. Empty if it has no kit."""
    way, kits = sites["way"], np.full(len(sites["way"]), "", object)
    kits[_on_a_cable(sites, programme)] = f"{SPARE}modem"
    kits[way == "bought"] = f"{SPARE}bought-terminal"
    kits[_on_business_plan(sites, programme)] = f"{SPARE}business-terminal"
    kits[(way == "hop") & (sites["masts_m"].astype(float) > 0)] = f"{SPARE}radios"
    dishes_m, amplifiers_w, is_vsat = sites["dish_m"], sites["amplifier_w"], way == "vsat"
    for dish_m in np.unique(dishes_m[is_vsat]):
        has_dish = is_vsat & (dishes_m == dish_m)
        for amplifier_w in np.unique(amplifiers_w[has_dish]):
            items = "modem", sized_item("dish", dish_m), sized_item("amplifier", amplifier_w)
            kits[has_dish & (amplifiers_w == amplifier_w)] = " ".join(SPARE + item for item in items)
    return kits
