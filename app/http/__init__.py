"""What all routes share.

A request passes `root_path`, `access` and `body_limit`. Lists use `paging`, and `problems` renders every error.
`openapi` builds the document, with the `schemas` of those bodies that routes pass on unparsed.
"""
