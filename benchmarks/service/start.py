"""Times a cold start to its first plan, and a warm start to readiness."""

import tempfile
import time

from benchmarks.service.installation import installation, moment, parser, placement, show
from benchmarks.service.servers import until


def measure(form: str) -> None:
    with tempfile.TemporaryDirectory() as kernels:
        for temperature in ("cold", "warm"):
            with installation(form, workers=2) as (service, _, _):
                service.environment["NUMBA_CACHE_DIR"] = kernels
                service.migrate()
                began = time.time()
                service.start_processes()
                ready = time.time()
                if not service.embedded:
                    until(lambda: len(service.logged("worker ready")) == 2)
                    ready = time.time()
                job = service.ended(service.submit(placement(), time_limit=1), seconds=900)
                if job["status"] != "succeeded":
                    raise RuntimeError(job)
                cold = temperature == "cold"
                show(form, f"{temperature} start to ready", f"{ready - began:.1f} s", "" if cold else "5 s")
                planned = moment(job, "finished_at") - began
                show(form, f"{temperature} start to the end of a 1 s job", f"{planned:.1f} s", "90 s" if cold else "")


if __name__ == "__main__":
    for form in parser(__doc__).parse_args().forms:
        measure(form)
