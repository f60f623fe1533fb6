"""What equipment would it take to meet the target?"""
