"""How much of each transponder does the demand take, and where do its carriers lie?"""
