"""Placement files and BOMs to a board.

`placement_file` hands each file to its reader: `placement_table` (with `dialects`, `headerless` and `sides`), `ssa`,
`gerber` or `xml_boards`. Each gives a `source`. In tables, `columns` finds each column's field and `components` reads
the cells about the part. `boards` turns the rows to the top view (`geometry`), joins the `bom` by its `references`,
and has `parts/` name the parts.
"""
