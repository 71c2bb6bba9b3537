"""A folder for each kind of problem, all alike.

`model` is the JSON, and `example` a small problem. `check` says what is wrong before any search. `solve` runs one of
the `methods`: ours in `auto`, or a paper's in `published`. `evaluate` holds each plan to the rules and scores it,
`bounds` proves how far from the best it can be, and `tables` turns it into sheets.
"""
