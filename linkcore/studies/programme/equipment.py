"""What a site's way of connection is made of: the items to buy for it, and those to pay each year."""

import numpy as np
import pandas as pd

from linkcore.scenario.programme import Programme
from linkcore.studies.programme.prices import sized_item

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


def quantities(sites: pd.DataFrame, programme: Programme) -> dict[str, pd.Series]:
    """How much of each item each site takes, from its way, `down_mbps` and `mains`. Unused items are left out."""
    way = sites["way"].to_numpy()
    vsat, fibre, bought = (way == name for name in ("vsat", "fibre", "bought"))
    masts_m = np.nan_to_num(sites["masts_m"].to_numpy(float)) * (way == "hop")
    counts = {"modem": vsat}
    for kind, column in (("dish", sites["dish_m"].to_numpy()), ("amplifier", sites["amplifier_w"].to_numpy())):
        counts |= {sized_item(kind, size): vsat & (column == size) for size in np.unique(column[vsat])}  # type: ignore[arg-type]
    counts |= {
        "solar": programme.solar_w * ((way != "") & ~sites["mains"].to_numpy(bool)),
        "radios": masts_m > 0,  # a site that stands at the hub needs only a cable
        "mast": masts_m,
        "fibre": np.nan_to_num(sites["length_km"].to_numpy(float)) * fibre,
        "internet": sites["down_mbps"].to_numpy(float) * fibre,
        "bought-terminal": bought,
        "bought-service": bought,
    }
    return {item: pd.Series(count, sites.index, float) for item, count in counts.items() if count.any()}
