"""From the lines' working times to the breakdown.

`totals` puts the runs on the wall clock and adds up times and costs. It asks `lateness` why orders end late, and
`stock` what the plan takes from the stores, for which `reels` follows each physical reel.
"""
