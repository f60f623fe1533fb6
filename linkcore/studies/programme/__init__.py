"""Which sites can be connected, with what, for how much, and in what order?"""
