"""Ways to count the loads of an order, where only the bank's total width counts.

`keep_needed_soonest` works on the arrays of `bitsets`. `longest_path` is its dual, which prices a move from its cuts
alone. `linear_program` is slower, and holds for any widths and costs.
"""
