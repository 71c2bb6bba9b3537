"""OpenPnP's configuration and jobs. What it calls a nozzle is our head, and its nozzle tip is our nozzle.

`document` holds XML that can be edited in place. `configuration` (with `feeders`) and `job` say what the files hold,
`times` how fast the machine is, and `tips` which nozzles a plan can count on. `planner` makes cycles as OpenPnP does.
`reader` puts these together. `writer` ranks a job's placements so that the planner follows a plan, starting from
`new_files` where the user has none.
"""
