"""From an order of set-ups to a plan.

`bin_packing` fits each set-up on an empty bank, `multi_tool_manager` gives the feeders their slots along the order, and
`plan` holds the outcome and its cost.
"""
