"""Part libraries, stock lists and orders, as ERP systems export them.

`records` reads the cells of the `columns` that it finds. `part_list` makes parts of them, onto the stored ones.
`order_list` makes orders, of which `status` tells the open from the closed.
"""
