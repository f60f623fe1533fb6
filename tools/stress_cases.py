"""The scenarios, and the work in progress, on which `make stress` tries every page."""

from collections.abc import Callable

import pandas as pd

import linkcore
from linkcore.io.shapes.footprints import read_footprint
from linkcore.network.new.plan import Datasheet, new_network
from linkcore.resources import APP_DIR, bundled_names
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import load_scenario
from linkcore.scenario.uploads import Upload, upload_of
from linkcore.studies.footprints.importing import using_footprint
from pages.plans.view import WorkspaceView

# The fineness of a map changes no path through the code.
_COARSE = {"territory.grid_step_deg": 0.5}
# One row is swapped, one is abroad, and one has no position.
_LIST = upload_of(
    "list.csv",
    b"name,lat,lon,type,Dono,population\nBailundo,-12.19,15.87,Hospital,Estado,900\nCubal,-13.04,14.24,Posto,Igreja,\n"
    b"Soyo,12.37,-6.13,Escola,Estado,40\nTokyo,35.7,139.7,Posto,,5\nPerdido,,,Escola,Estado,80\n",
)


def _upload(path: str) -> Upload:
    file = APP_DIR / "tests" / "io" / path
    return upload_of(file.name, file.read_bytes())


def cases() -> dict[str, Scenario]:
    """The bundled scenarios and the hard ones."""
    found = {name: edited(load_scenario(name), _COARSE) for name in bundled_names()}
    base = found["angosat"]
    lists_cleared = {f"sites.{key}.connections": None for key in base.sites}
    return found | {
        "below-horizon": edited(base, {"satellite.lon_deg": 150}),
        "one-site": edited(base, {"sites": {"luanda": base.sites["luanda"]}}),
        "overbooked": edited(base, {"traffic.vsat.down_mbps": 400, "traffic.vsat.circuits": 2}),
        "no-connections": edited(base, {"connections": None, "default_connection": None} | lists_cleared),
        "no-sites": edited(
            base, dict.fromkeys(["sites", "services", "connections", "default_service", "default_connection"])
        ),
    }


def _with_files() -> WorkspaceView:
    """A file in every box that takes one."""
    base = cases()["angosat"]
    files = {"list": _LIST, "footprint": _upload("shapes/cases/dip.kml"), "boundaries": _upload("cases/topo.json")}
    return WorkspaceView(
        edited(base, {"uploads": files}), choices={"coverage_source": "file", "backhaul_sites": "file"}
    )


def _with_programme() -> WorkspaceView:
    """A kept programme under an imported footprint, with a baseline and a second plan to compare."""
    base, file = cases()["angosat"], _upload("shapes/cases/dip.kml")
    pattern = read_footprint(file.data, file.name).pattern()
    imported = edited(base, using_footprint(base, "Ku", "eirp_dbw", pattern, None, file.name))
    planned = linkcore.plan(imported, pd.read_csv(APP_DIR / "examples" / "towns.csv"), budget_usd=40_000)
    work = WorkspaceView(base)
    work.open(edited(planned, {"name": "With a programme"}))
    work.pin(base)
    return work


def _from_a_datasheet() -> WorkspaceView:
    scenario = edited(new_network(Datasheet(36.0, "ka", 55.0, 10.0, -88.0, 72.0, "Nairobi", "Kenya")), _COARSE)
    return WorkspaceView(scenario)


def crowded() -> WorkspaceView:
    """Enough sites for a map to count them. They stand in pairs, so the last count never opens."""
    places = [{"lat_deg": -8 - n // 20, "lon_deg": 14 + n % 20 // 2 * 0.7} for n in range(160)]
    sites = {f"sites.p{n}": {"name": f"Posto <b>{n}", **place} for n, place in enumerate(places)}
    return WorkspaceView(edited(cases()["angosat-2"], sites))


def workspaces() -> dict[str, Callable[[], WorkspaceView]]:
    """Each case by its name. They are made on demand, because some take seconds."""

    def opened(scenario: Scenario) -> Callable[[], WorkspaceView]:
        return lambda: WorkspaceView(scenario)

    plain = {name: opened(scenario) for name, scenario in cases().items()}
    return plain | {"files": _with_files, "planned": _with_programme, "datasheet": _from_a_datasheet}
