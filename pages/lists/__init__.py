"""The controls for the plan's list of sites: loading it, checking how it was read, and correcting that."""
