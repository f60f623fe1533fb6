"""The leading figures beside a map, and how each has changed."""

from dataclasses import dataclass

import pandas as pd

from linkcore.i18n import _, number
from linkcore.network.service_map import ServiceMap
from linkcore.network.subjects import Subject, shown_sites
from linkcore.network.verdict import tally
from linkcore.present import columns, values, verdicts


@dataclass(frozen=True)
class Leading:
    """`amount` is what `text` tells, or anything that rises with it."""

    label: str
    text: str
    amount: float
    explanation: str = ""
    more_is_better: bool = True

    def change_from(self, earlier: "Leading | None") -> tuple[str, str]:
        """Such as `▲ was 12 of 14`, with `better` or `worse`. Both are empty if the figure reads the same."""
        if earlier is None or earlier.text == self.text:
            return "", ""
        was = _("was {value}").format(value=earlier.text)
        if not abs(rise := self.amount - earlier.amount) > 0:  # the same, or one of them is unknown
            return was, ""
        return f"{'▲' if rise > 0 else '▼'} {was}", "better" if (rise > 0) == self.more_is_better else "worse"


def connected_figure(subject: Subject, sites: pd.DataFrame) -> Leading:
    counted = tally(sites)
    text = _("{count} of {total}").format(count=number(counted.connected), total=number(counted.total))
    return Leading(verdicts.connected_label(subject), text, counted.connected, columns.explanation("verdict"))


def area_figure(field: ServiceMap) -> Leading:
    weather_only = _("Where the standard terminal would meet the target, if it had room on the satellite.")
    return Leading(_("Area on target"), values.share(share_pct := field.meeting_pct), share_pct, weather_only)


def _least(sites: pd.DataFrame, column: str) -> float:
    """Among the sites that take the connection, or all if none does. NaN if any of them has no link."""
    return float(sites[column][shown_sites(sites["planned"].to_numpy())].min(skipna=False))


def lowest_margin_figure(sites: pd.DataFrame) -> Leading:
    lowest_db = _least(sites, "margin_db")
    return Leading(_("Lowest margin"), values.margin(lowest_db), lowest_db, columns.explanation("margin_db"))


def downtime_figure(label: str, available_pct: float, explanation: str = "") -> Leading:
    return Leading(label, values.downtime(available_pct), -available_pct, explanation, more_is_better=False)


def cut_off_figure(sites: pd.DataFrame) -> Leading:
    working_pct = _least(sites, "working_pct")
    return downtime_figure(_("Longest cut off"), working_pct, columns.explanation("cut_off_hours"))
