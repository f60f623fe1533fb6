"""The choice of one site or any point, which follows the user from page to page."""

from collections.abc import Callable

from linkcore.i18n import _
from linkcore.io.formats.typed_numbers import LATITUDE, LONGITUDE
from linkcore.network.connections import Assessment, assess_points
from linkcore.present import columns, values
from pages.shared import state, widgets
from pages.shared.number_box import number_box
from pages.shared.results import Current, cached_assessment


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


def choose_place(now: Current, name: str) -> tuple[Callable[[str], Assessment], str]:
    """Draw the controls. Returns a way to get any connection's results there, and what to call the place."""
    if widgets.switch(_("Where"), name, {"site": _("A site"), "point": _("Any point")}) == "site":
        names = now.sites["name"].to_dict()
        widgets.choice(_("Site"), "site", names, now.site_id, label_visibility="collapsed", width=220)
        return lambda key: cached_assessment(now.scenario, key, (now.site_id,)), names[now.site_id]
    site = now.scenario.sites[now.site_id]
    point = _point_inputs("point", (site.lat_deg, site.lon_deg))
    return lambda key: assess_points(now.scenario, key, *point), values.position(*point)
