"""A task in the forms that numpy and the kernels take: `sites` for slots and placements, `drives` for motion."""
