"""Files in and out, as engineers export them.

An `upload` is cut into cells by `tables/`. From there `cad/` makes a board, whose parts `parts/` names and sizes, and
`erp/` makes parts and orders. `machines/` reads and writes real machines' own files. `model` has settings and answers.
"""

from planning.formats.cad.boards import import_board
from planning.formats.erp.records import read_orders, read_parts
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
