"""The choice of one site or any point, and of one direction, which follow the user from page to page."""

from dataclasses import dataclass

import pandas as pd

from linkcore.i18n import _
from linkcore.io.formats.typed_numbers import LATITUDE, LONGITUDE
from linkcore.network.connections import Assessment, assess_points
from linkcore.network.tables import result_table
from linkcore.present import columns, values
from linkcore.scenario.model import Scenario
from pages.shared import state, widgets
from pages.shared.number_box import number_box
from pages.shared.results import Current, cached_assessment, cached_site_table

_WHERE = "budget_at"  # "site" or "point", for every page that offers both


def _point_inputs(name: str, default: tuple[float, float]) -> tuple[float, float]:
    """Latitude and longitude, remembered under `name`."""
    lat_deg, lon_deg = state.remembered(name, default)

    def move(**to: float) -> None:
        # Read afresh, since the other coordinate may have changed in the same run.
        old_lat_deg, old_lon_deg = state.remembered(name, default)
        state.remember(name, (to.get("lat", old_lat_deg), to.get("lon", old_lon_deg)))

    number_box(columns.heading("lat_deg"), f"{name}_lat", lat_deg, LATITUDE, lambda new: move(lat=new), width=130)
    number_box(columns.heading("lon_deg"), f"{name}_lon", lon_deg, LONGITUDE, lambda new: move(lon=new), width=130)
    return lat_deg, lon_deg


@dataclass(frozen=True)
class Place:
    """A site, or a point with the standard terminal."""

    scenario: Scenario
    name: str
    site_id: str = ""
    point: tuple[float, float] | None = None

    def results(self, subject_id: str) -> Assessment:
        if self.point:
            return assess_points(self.scenario, subject_id, *self.point)
        return cached_assessment(self.scenario, subject_id, (self.site_id,))

    def row(self, subject_id: str) -> pd.Series:
        """A site's own row of the site table. A point has no demand, and so no verdict."""
        if self.point:
            return result_table(self.results(subject_id), [self.name]).iloc[0]
        return cached_site_table(self.scenario, subject_id).loc[self.site_id]


def follow_chosen_site() -> None:
    """A site that has just been chosen, on any page, takes the place of a point."""
    site_id = state.remembered("site", None)
    if state.remembered("followed_site", site_id) != site_id:
        state.remember(_WHERE, "site")
    state.remember("followed_site", site_id)


def choose_site(now: Current) -> str:
    names = now.sites["name"].to_dict()
    return widgets.choice(_("Site"), "site", names, now.site_id, label_visibility="collapsed", width=220)


def choose_place(now: Current) -> Place:
    """Draw the controls."""
    if widgets.switch(_("Where"), _WHERE, {"site": _("A site"), "point": _("Any point")}) == "site":
        site_id = choose_site(now)
        return Place(now.scenario, now.sites["name"][site_id], site_id)
    site = now.scenario.sites[now.site_id]
    point = _point_inputs("point", (site.lat_deg, site.lon_deg))
    return Place(now.scenario, values.position(*point), point=point)


def choose_part(now: Current) -> Current:
    """The whole connection, or the one direction of it that the user picks."""
    subject = now.subject
    if len(subject.services) < 2:
        return now
    titles = {key: _(service.title) for key, service in zip(subject.service_ids, subject.services, strict=True)}
    whole = _("Both directions") if len(titles) == 2 else _("All services")
    return now.about(widgets.switch(_("Direction"), "part", {subject.id: whole} | titles))
