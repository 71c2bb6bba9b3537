"""A reader for each family of placement file.

`any_format` recognises a file and hands it on. Tables go to `placement_table`, once `dialects` has told the tool by its
header, or `headerless` by the shape of its rows. `ssa`, `gerber` and `xml_boards` read the rest.
"""
