"""From a table to its columns' roles. A role comes from the user, or from a header that says it.

``sides`` has the rules for the reference and the readings, and ``uncertainties`` those for what goes with them. A
column's numbers can rule a role out, as ``values`` does, but they never give it one.
"""
