"""`linkcore new`."""

from typing import Any

import click

from linkcore.cli import files, options, output
from linkcore.network.new.bands import BANDS
from linkcore.network.new.design import CONNECTION
from linkcore.network.new.plan import Datasheet, new_network
from linkcore.network.subjects import subject_of
from linkcore.network.tables import site_table
from linkcore.present import summaries, values, verdicts
from linkcore.scenario.writing import to_toml


@click.command(cls=files.CarefulCommand)
@click.option(
    "--sat-lon",
    "sat_lon_deg",
    type=float,
    required=True,
    help="The satellite's longitude in degrees; west is negative.",
)
@click.option("--band", type=click.Choice(list(BANDS), case_sensitive=False), required=True)
@click.option(
    "--eirp",
    "eirp_dbw",
    type=float,
    required=True,
    help="How strongly the satellite sends at full power (EIRP), in dBW.",
)
@click.option("--gt", "gt_dbk", type=float, required=True, help="How well the satellite receives (G/T), in dB/K.")
@click.option(
    "--sfd", "sfd_dbw_m2", type=float, required=True, help="The saturation flux density on the datasheet, in dBW/m²."
)
@click.option(
    "--bandwidth",
    "bandwidth_mhz",
    type=float,
    required=True,
    metavar="MHZ",
    help="The width of the one transponder that carries both directions.",
)
@click.option(
    "--hub", required=True, metavar="PLACE", help="Where the hub stands: a city, or a latitude and longitude."
)
@click.option(
    "--country", required=True, metavar="NAME", help="The country's name in English or Portuguese, or its ISO code."
)
@click.option("--sfd-at-gt", "sfd_at_gt_dbk", type=float, help="The G/T at which --sfd is quoted, if it is not --gt.")
@click.option(
    "--country-beam",
    is_flag=True,
    help="The EIRP and G/T hold only inside the country. By default they hold everywhere.",
)
@output.scenario_out_option
def new(**figures: Any) -> None:
    """Design a two-way network from a satellite's datasheet, and print it as a scenario file."""
    scenario = new_network(Datasheet(**figures))
    output.deliver(to_toml(scenario))
    subject, vsat = subject_of(scenario, CONNECTION), scenario.terminals["vsat"]
    hub = scenario.sites[subject.fixed_site]
    abroad = "" if hub.province else f", outside {scenario.territory.name}"
    options.tell(
        [
            verdicts.sites_verdict(site_table(scenario, CONNECTION), subject),
            f"Hub: {hub.name} ({values.position(hub.lat_deg, hub.lon_deg)}){abroad}.",
            f"Assumed: VSATs of {vsat.dish_m:g} m and {vsat.power_w:g} W, and these carriers.",
            *(summaries.service_path(scenario, service) for service in subject.services),
        ]
    )
