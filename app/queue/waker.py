"""How the API reaches workers."""

from typing import Protocol


class Waker(Protocol):
    """No call may block or fail. A wake-up may get lost, since the sweeper repeats it."""

    @property
    def reachable(self) -> bool: ...

    def wake(self, job_id: str) -> None: ...

    def remind(self, job_ids: list[str]) -> None:
        """Tells of the jobs that are waiting now, in their turn."""

    def close(self) -> None: ...
