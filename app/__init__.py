"""The service.

`cli` reads the `settings` and starts the `api`. A request passes `http`, which all routes share, and reaches one of
the `routes`. That calls the `store`, or for heavy work one of the `handlers`, which run in `subprocesses`. The `queue`
wakes a worker for each new `job`. `reports` and `pages` show results to people, `logs` and `metrics` to operators.
"""
