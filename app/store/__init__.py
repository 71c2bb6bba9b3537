"""Everything that is stored. No query stands outside this package.

`tables` is the schema, `database` the connections, and `migrate` and `ready` prepare a database. An object becomes one
of the `entries`, which `library` writes if the client's `condition` holds. A job is added and read in `jobs`, worked on
in `attempts` and closed in `endings`; `packing` compresses its problem and result.
"""

from app.settings import Settings
from app.store.attempts import Attempts
from app.store.database import Database
from app.store.endings import Endings
from app.store.jobs import Jobs
from app.store.library import Library


class Store:
    """Each call is one transaction, committed before it returns. Any may raise `Unavailable`."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings.database)
        self.library = Library(self.database)
        self.jobs = Jobs(self.database, settings.max_queue)
        self.attempts = Attempts(self.database, settings.stall_after)
        self.endings = Endings(self.database)
