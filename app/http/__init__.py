"""What all routes share.

A request passes `access` and then `body_limit`. Lists use `paging`, and every error is rendered by `problems`.
`openapi` builds the document, with the `schemas` of those bodies that routes pass on unparsed.
"""
