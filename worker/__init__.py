"""Claims jobs, has them solved in a subprocess, and saves the results.

`local_pool` or `celery_worker` wakes a `worker`, which reserves the next job and has its `solver_process` get the
`kernels` ready. It then claims the job. The `attempt` runs in that process, while the `watchdog` beats, saves each
better plan and ends a solver that does not end by itself.
"""
