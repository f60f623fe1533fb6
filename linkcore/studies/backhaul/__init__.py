"""Can a village reach a minihub by microwave, in place of a VSAT?"""
