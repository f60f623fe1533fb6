"""The stormy day's look: its colours, its view and the towns that it names."""

import shapely

from linkcore.geo.distance import straight_km
from linkcore.geo.places import Place, places_of
from linkcore.geo.territory import border
from linkcore.present import style
from linkcore.present.basemap import MAP_HEIGHT_PX, View
from linkcore.studies.risk.storm import StormDay

STATE_COLOURS = (style.GOOD, style.SLOW, style.BAD)
STATE_SIZES = (0.9, 1.15, 1.35)  # the worse are larger, so that colour is not the only sign
# Along the rain's scale: red, green, blue and opacity. It is greyer than any site's colour.
RAIN_STOPS = (
    (0.0, 190, 202, 216, 0.0),
    (0.2, 178, 193, 211, 0.2),
    (0.42, 150, 173, 201, 0.46),
    (0.58, 108, 136, 178, 0.66),
    (0.78, 66, 82, 134, 0.82),
    (1.0, 32, 34, 74, 0.92),
)

_MOST_TOWNS = 14


def storm_view(day: StormDay, height_px: int = MAP_HEIGHT_PX) -> View:
    places = [*day.sites[["lon_deg", "lat_deg"]].to_numpy(), *((each.lon_deg, each.lat_deg) for each in day.gateways)]
    return View.around([border(day.territory), shapely.multipoints(places)], height_px)


def main_towns(day: StormDay, view: View) -> list[Place]:
    """The largest towns that stand well apart from each other and from the first gateway."""
    apart_km, towns = 0.1 * 111 * view.span_deg, day.gateways[:1]
    for town in places_of(day.territory)[:120]:
        if all(straight_km(town.lat_deg, town.lon_deg, other.lat_deg, other.lon_deg) > apart_km for other in towns):
            towns.append(town)
    return towns[len(day.gateways[:1]) :][:_MOST_TOWNS]
