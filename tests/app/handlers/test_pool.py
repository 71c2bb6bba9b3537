import asyncio
import signal
import sys
from contextlib import closing

import psutil
import pytest

from app.errors import Rendered, Unavailable
from app.handlers import jobs
from app.handlers.pool import SubprocessPool
from app.settings import Settings


@pytest.mark.skipif(sys.platform == "win32", reason="it pauses a process")
def test_a_subprocess_that_does_not_answer_is_replaced(tmp_path):
    async def scenario():
        settings, before = Settings(data_dir=tmp_path, request_seconds=0.5), set(psutil.Process().children())
        with closing(SubprocessPool(settings)) as pool:
            await pool.open()
            (stuck,) = [new for new in set(psutil.Process().children()) - before if "spawn_main" in str(new.cmdline())]
            stuck.send_signal(signal.SIGSTOP)
            with pytest.raises(Unavailable, match=r"0\.5 s \(REELPLAN_REQUEST_SECONDS"):
                await pool.run(jobs.evaluation, b" " * 2**22)  # more than the pipe holds
            assert not stuck.is_running()
            settings.request_seconds = 100
            with pytest.raises(Rendered):
                await pool.run(jobs.evaluation, b"[]")

    asyncio.run(scenario())
