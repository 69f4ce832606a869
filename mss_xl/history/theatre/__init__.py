"""A theatre log: the schedule that it shows, how well blocks are used, and the hours needed."""
