"""Placement files and BOMs to a board.

`placement_files/` gives a `source` for each file, and `bom` reads the BOM. In their tables, `columns` finds each
column's field, `sides` knows the sides' names, and `components` reads the cells about the part. `boards` turns the rows
to the top view (`geometry`), gives each its line of the BOM (`references`, `join`), and has `parts/` name the parts of
their `identities`.
"""
