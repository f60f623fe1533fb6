"""The choice of sites as a mixed-integer programme: named variables, one function for each rule, and its search."""
