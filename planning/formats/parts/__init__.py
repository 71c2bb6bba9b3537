"""Which rows are one part.

A `component` is what one file says of a row, and `evidence` puts the placement file's and the BOM's together.
`identity` reads that: the value (`values`, `names`), the other words (`terms`), and whether it is fitted (`marks`,
`copper`). The `catalogue` sorts identities onto reels, against the `library`. `new_parts` gives each reel its part,
and `review` lists what was guessed, kept apart or disputed.
"""
