"""The sum of the bodies in memory. test_limits.py has the size of each."""

import asyncio

import httpx
import pytest
from fastapi import FastAPI, Request

from app.http import body_limit
from app.http.problems import handle_errors
from app.settings import MEGABYTE, Settings

CHUNK = b" " * 2**17


def run(scenario):
    """With room for two bodies of a megabyte. The route keeps each until `release` is set."""

    async def main():
        app, read, release = FastAPI(), asyncio.Queue(), asyncio.Event()

        @app.post("/")
        async def keep(request: Request):
            read.put_nowait(len(await request.body()))
            await release.wait()

        app.add_middleware(body_limit.BodyLimit, settings=Settings(max_body_mb=1, max_upload_mb=1))
        handle_errors(app)
        async with httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://test") as client:

            def post(chunks, declared=True, stall=False):
                async def content():
                    for _ in range(chunks):
                        yield CHUNK
                    await asyncio.sleep(60 if stall else 0)

                headers = {"Content-Length": str(chunks * len(CHUNK))} if declared else {}
                return asyncio.create_task(client.post("/", content=content(), headers=headers))

            await asyncio.wait_for(scenario(post, read, release), 30)

    asyncio.run(main())


@pytest.mark.parametrize("declared", [True, False])
def test_large_bodies_take_turns_and_small_ones_pass(declared):
    async def scenario(post, read, release):
        large = [post(8, declared) for _ in range(5)]
        assert [await read.get(), await read.get()] == [MEGABYTE] * 2
        small = post(1, declared)
        assert (await read.get(), read.qsize()) == (len(CHUNK), 0)
        release.set()
        assert [answer.status_code for answer in await asyncio.gather(small, *large)] == [200] * 6

    run(scenario)


def test_neither_a_wait_nor_a_silent_sender_lasts_for_ever(monkeypatch):
    monkeypatch.setattr(body_limit, "WAIT_SECONDS", 0.05)
    monkeypatch.setattr(body_limit, "SILENCE_SECONDS", 0.5)

    async def scenario(post, read, release):
        release.set()
        answers = await asyncio.gather(*(post(8, stall=True) for _ in range(3)))
        assert sorted(answer.status_code for answer in answers) == [408, 408, 503]
        assert (await post(8)).status_code == 200

    run(scenario)
