"""Inputs of the outage studies."""

from linkcore.scenario.base import Part


class Outages(Part):
    """Local time and hub diversity."""
