"""Files in and out, as engineers export them.

An `upload` is cut into cells by `tables/`. From there `cad/` makes a board, whose parts `parts/` names and
`packages/` sizes, and `erp/` makes parts and orders.
`machines/` reads and writes real machines' own files. `model` has settings and answers.
"""

from planning.formats.cad.boards import import_board
from planning.formats.erp.order_list import read_orders
from planning.formats.erp.part_list import read_parts
from planning.formats.model import ImportedBoard, ImportSettings, OrderSettings, TableSettings
from planning.formats.upload import Upload

__all__ = [
    "ImportSettings",
    "ImportedBoard",
    "OrderSettings",
    "TableSettings",
    "Upload",
    "import_board",
    "read_orders",
    "read_parts",
]
