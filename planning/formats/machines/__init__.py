"""Real machines' own files, in and out.

In: `files` unpacks the upload, `rows/` (Charmhigh and Neoden) or `openpnp/` reads it into the `Contents` of `model`,
with the order that it insists on as `layers`, and `imports` fits that to the library, with its `part_ids`. Out:
`exports` takes each of a plan's `runs` through the same format's writer, and `read_back` refuses it unless reading the
result gives the plan again. `readers` tells the formats apart for both.
"""

from planning.formats.machines.exports import ProgramExport, export_programs
from planning.formats.machines.imports import Library, MachineImport, import_machine
from planning.formats.machines.model import ImportedMachine, Inexpressible, MachineSettings, NewFormat

__all__ = [
    "ImportedMachine",
    "Inexpressible",
    "Library",
    "MachineImport",
    "MachineSettings",
    "NewFormat",
    "ProgramExport",
    "export_programs",
    "import_machine",
]
