"""What keeps jobs moving.

A `waker` tells workers of a new job, in the production form through the `broker`. The `sweeper` repeats wake-ups that
got lost and queues stalled jobs again. Clients hear of changes from the `watcher`, and of endings by the `webhook`.
`periodic` repeats a task in the background.
"""
