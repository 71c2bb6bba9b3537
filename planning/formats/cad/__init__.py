"""Placement files and BOMs to a board.

`placement_file` hands each file to its reader: `placement_table` (with `dialects` and `sides`), `gerber` or
`xml_boards`. Each gives a `source`. `boards` turns it to the top view (`geometry`), joins the `bom`, and names the parts.
"""
