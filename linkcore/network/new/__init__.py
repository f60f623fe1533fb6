"""A new network from a satellite's datasheet: its ground, its assumed equipment, and the design that fits them."""
