"""`linkcore new`."""

from typing import Any

import click

from linkcore.cli import options
from linkcore.network.new.bands import BANDS
from linkcore.network.new.design import CONNECTION
from linkcore.network.new.plan import Datasheet, new_network
from linkcore.network.subjects import subject_of
from linkcore.network.tables import site_table
from linkcore.present import summaries, values, verdicts
from linkcore.scenario.writing import to_toml


@click.command()
@click.option("--sat-lon", "sat_lon_deg", type=float, required=True, help="The slot in degrees; west is negative.")
@click.option("--band", type=click.Choice(list(BANDS), case_sensitive=False), required=True)
@click.option("--eirp", "eirp_dbw", type=float, required=True, help="The transponder's saturated EIRP, in dBW.")
@click.option("--gt", "gt_dbk", type=float, required=True, help="The satellite's G/T, in dB/K.")
@click.option("--sfd", "sfd_dbw_m2", type=float, required=True, help="Saturation flux as quoted, in dBW/m².")
@click.option("--bandwidth", "bandwidth_mhz", type=float, required=True, metavar="MHZ", help="Of the transponder.")
@click.option("--hub", required=True, metavar="PLACE", help="A city, or a latitude and longitude.")
@click.option("--country", required=True, metavar="NAME", help="A name in English or Portuguese, or an ISO code.")
@click.option("--sfd-at-gt", "sfd_at_gt_dbk", type=float, help="The G/T at which --sfd is quoted, if it is not --gt.")
@click.option("--country-beam", is_flag=True, help="The levels hold inside the country's outline, not everywhere.")
def new(**figures: Any) -> None:
    """Print a working two-way network for a satellite's datasheet, as a scenario with its assumptions marked."""
    scenario = new_network(Datasheet(**figures))
    click.echo(to_toml(scenario), nl=False)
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
