"""What every kind shares.

`solve` is the way in. It has `check` turn JSON into models (`model`, `options`) for the `kind` that the `registry`
names, runs that kind's solver, and answers with a `result` or one of the `errors`.
"""
