"""What routes work with. A route takes it as a parameter: `services: Provided`."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from app.handlers.pool import SubprocessPool
from app.queue.waker import Waker
from app.queue.watcher import Watcher
from app.settings import Settings
from app.store import Store


@dataclass(frozen=True)
class Services:
    settings: Settings
    store: Store
    waker: Waker
    subprocesses: SubprocessPool
    watcher: Watcher


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


Provided = Annotated[Services, Depends(_services)]
