"""A scenario at work: coverage, links at sites and on maps, and the tables that come of them."""
