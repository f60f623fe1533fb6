"""What do other satellites and spots cost, and does each carrier keep within the limits?"""
