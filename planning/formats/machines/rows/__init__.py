"""Formats that list a program row by row: Charmhigh, Neoden YY1 and Neoden 4.

`lines` cuts a file into cells without losing a byte. Each format's module makes a `RowFile` of them (`model`), from
which `reader` makes the machine, board and program. For an export, `arrangement` works out the rows' new order and the
reels' new places, and the format's module rewrites the lines. `yy1_nozzles` follows that machine's nozzle changes, and
`yy1_new_file` lists a board that came without a file.
"""
