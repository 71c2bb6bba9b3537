"""Parsing, checking, evaluating and rendering. A route hands a handler to `pool`, which runs it in a subprocess.

On a large problem such work holds the interpreter's lock for seconds and can take gigabytes. Done apart, it delays no
other request and cannot bring the API down. `body` reads the JSON, `resolver` puts stored objects in place of their
ids, and the other files are named for their routes.
"""
