"""What is each site's margin, and how does its budget add up?"""
