"""How many sites does rain take down at once, and how bad is a bad year?"""
