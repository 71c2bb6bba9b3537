"""What a footprint's name tells.

`spellings` makes the name plain, reads chip codes and loads packages.csv. `families` reads names such as LQFP-48.
From these `bodies` finds the size, and `carriers` its tape. `pads` says whether two names mean one package, and
`mounting` whether it has leads through the board.
"""
