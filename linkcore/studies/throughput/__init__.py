"""What does a carrier deliver through the year: bit rates, bit errors and television?"""
