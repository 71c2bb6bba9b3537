"""The levels of a production plan, which every method puts together in its own way."""
