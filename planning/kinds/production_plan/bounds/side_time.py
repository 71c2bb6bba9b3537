def side_times(lots, seconds, budget):
    return {}
