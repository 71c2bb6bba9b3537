"""What operators and the stores work from, on paper.

`plan` looks up what every sheet needs, and has the table of parts, with codes from `barcodes`. `changeovers`, `carts`,
`pick_list` and `hand_placement` each make one kind of sheet. `page` puts them into the report, and on a page
of their own.
"""
