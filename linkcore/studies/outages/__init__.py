"""When is service lost: to the sun, and in which months?"""
