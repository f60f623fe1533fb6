"""Microwave hops from villages to hubs and minihubs."""
