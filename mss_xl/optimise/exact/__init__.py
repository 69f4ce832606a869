"""The integer model: first schedules, bounds, proofs, rooms and conflicts."""
