"""Which places, provinces and people can be served?"""
