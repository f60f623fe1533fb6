"""How deep, how long and how often are a path's fades?"""
