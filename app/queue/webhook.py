"""Tells the operator's address of every job's ending, signed by the Standard Webhooks scheme."""

import asyncio
import logging
import ssl
from contextlib import suppress
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from anyio import to_thread
from standardwebhooks import Webhook

from app.errors import Unavailable
from app.store import Store
from app.store.endings import Notice

if TYPE_CHECKING:
    import httpx

log = logging.getLogger(__name__)

RETRY_SECONDS = (1, 5, 15, 60, 300, 1800, 3600, 7200, 21_600, 43_200, 86_400)
TIMEOUT_SECONDS = 10
POLL_SECONDS = 0.5
MAX_CALLS = 32
"""At one time."""


async def deliver_endings(store: Store) -> None:
    """Runs until it is cancelled. Without a webhook, it only clears the notices away."""
    url, secret = store.settings.webhook_url, store.settings.webhook_secret
    while True:
        try:
            if url and secret:
                await _notify(store, str(url), secret.get_secret_value())
            else:
                await to_thread.run_sync(store.endings.drop_all_notices)
        except Unavailable:
            pass  # the store has logged it
        except Exception:
            log.exception("the webhook failed")
        await asyncio.sleep(5)


async def _notify(store: Store, url: str, secret: str) -> None:
    import httpx  # slow to load, and most services have no webhook

    # The system's CAs, where a factory has put its own; httpx would trust only its bundled list.
    async with httpx.AsyncClient(verify=ssl.create_default_context(), timeout=None) as client:
        await _Notifier(store, client, url, secret).run()


class _Notifier:
    """Delivers at least once. `webhook-id` is the same on every try, so a receiver can drop repeats."""

    def __init__(self, store: Store, client: "httpx.AsyncClient", url: str, secret: str) -> None:
        self._endings, self._client, self._url, self._signer = store.endings, client, url, Webhook(secret)

    async def run(self) -> None:
        free = asyncio.Semaphore(MAX_CALLS)
        async with asyncio.TaskGroup() as calls:
            while await free.acquire():
                calls.create_task(self._deliver(await self._next())).add_done_callback(lambda _: free.release())

    async def _next(self) -> Notice:
        while True:
            with suppress(Unavailable):
                if notice := await to_thread.run_sync(self._endings.take_notice):
                    return notice
            await asyncio.sleep(POLL_SECONDS)

    async def _deliver(self, notice: Notice) -> None:
        fields, trouble = {"job_id": notice.job_id, "tries": notice.tries}, await self._post(notice)
        with suppress(Unavailable):  # the notice comes due again
            if trouble is None:
                await to_thread.run_sync(self._endings.drop, notice)
                log.info("webhook delivered", extra=fields)
            elif notice.tries > len(RETRY_SECONDS):
                await to_thread.run_sync(self._endings.drop, notice)
                log.error("webhook given up: %s", trouble, extra=fields)
            else:
                await to_thread.run_sync(self._endings.put_off, notice, RETRY_SECONDS[notice.tries - 1])
                log.warning("webhook not delivered: %s", trouble, extra=fields)

    async def _post(self, notice: Notice) -> str | None:
        """Gives what went wrong, without the address, which may hold a secret."""
        message_id, moment = f"msg_{notice.job_id}", datetime.now(UTC)
        headers = {
            "content-type": "application/json",
            "webhook-id": message_id,
            "webhook-timestamp": str(int(moment.timestamp())),
            "webhook-signature": self._signer.sign(message_id, moment, notice.body),
        }
        # As a stream, so that the answer's body is never read.
        call = self._client.stream("POST", self._url, content=notice.body, headers=headers)
        try:
            async with asyncio.timeout(TIMEOUT_SECONDS), call as answer:
                return None if answer.is_success else f"the receiver answered {answer.status_code}"
        except TimeoutError:
            return f"no answer within {TIMEOUT_SECONDS} s"
        except Exception as error:  # no failure of one call may end the others
            return "its certificate is not trusted" if "CERTIFICATE_VERIFY" in str(error) else type(error).__name__
