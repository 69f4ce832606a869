"""Simulated annealing: it finds good schedules fast, and proves nothing."""
