"""What does a change to the scenario do?"""
