"""Where a link's two dishes point."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from linkcore.network.links import Link


def pointing_table(link: Link, names: Sequence[str]) -> pd.DataFrame:
    """For a link with one terminal: that terminal, then the fixed end. An end that sees no satellite gets NaN."""
    rows = []
    for name, leg in zip(names, (link.terminal_leg, link.fixed_leg), strict=True):
        look = {key: value.item() for key, value in vars(leg.look).items()}
        rows.append({"name": name} | (look if look["elevation_deg"] > 0 else dict.fromkeys(look, np.nan)))
    return pd.DataFrame(rows)
