"""Fits a machine's time constants to measured programs.

`model` has the request and the answer. `constants` says what may be fitted, `legs` times many programs at once, and
`fit` joins the two by bounded least squares. Only `fit` loads scipy.
"""
