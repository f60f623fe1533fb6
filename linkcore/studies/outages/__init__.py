"""When is service lost: to the sun, in which months, and what would a second hub save?"""
