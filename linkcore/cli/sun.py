"""`linkcore sun`: the calendar of sun transits at a dish."""

import datetime

import click

from linkcore.cli import files, options, output
from linkcore.i18n import _
from linkcore.present import columns, values
from linkcore.scenario.model import Scenario
from linkcore.studies.outages.sun import DEFAULT_SYSTEM_K, transit_calendar

_TIMES = ["start_utc", "peak_utc", "end_utc"]


@click.command(cls=files.CarefulCommand)
@click.option("--lat", type=float, required=True, help="Latitude of the receiving dish; south is negative.")
@click.option("--lon", type=float, required=True, help="Its longitude; west is negative.")
@click.option("--sat-lon", type=float, help="The satellite's longitude. By default, that of the scenario's satellite.")
@click.option("--dish", type=float, required=True, metavar="M", help="The dish's diameter in metres.")
@click.option("--freq", type=float, required=True, metavar="GHZ", help="Downlink frequency in GHz.")
@click.option("--year", type=int, help="The year of the calendar. By default, this year.")
@click.option(
    "--system-temp",
    type=float,
    default=DEFAULT_SYSTEM_K,
    show_default=True,
    metavar="K",
    help="The receiver's own noise in kelvin, without the sun's.",
)
@options.scenario_option
@output.table_options
def sun(
    lat: float,
    lon: float,
    sat_lon: float | None,
    dish: float,
    freq: float,
    year: int | None,
    system_temp: float,
    scenario: Scenario,
    form: str,
) -> None:
    """The days on which the sun passes behind the satellite, and what the downlink loses."""
    slot_deg = scenario.satellite.lon_deg if sat_lon is None else sat_lon
    year = datetime.date.today().year if year is None else year
    table = transit_calendar(lat, lon, slot_deg, dish, freq, year, system_temp, scenario.outages.utc_offset_hours)
    if form == "table":
        text = columns.as_text(table[[*_TIMES, "loss_db", "transit_minutes"]])
        text[[columns.heading(name) for name in _TIMES]] = table[_TIMES].to_numpy()  # with their dates
        options.print_aligned(text, [True] * 3 + [False] * 2)
    else:
        options.print_table(table, form)
    basis = _("For a satellite at {slot} and a system temperature of {noise}.")
    basis = basis.format(slot=values.longitude(slot_deg), noise=values.amount(system_temp, "K"))
    options.tell([basis, _(scenario.notice) if sat_lon is None else ""])
