"""Bytes to text, and text to tables.

`text` decodes. `delimited`, `aligned`, `html_table` and `workbook` cut a file into cells, and `archive` and `xml_tree`
open zips and XML within our limits. `table` finds the header that `headers` recognises, and `numerals` and `dates`
read the cells.
"""
