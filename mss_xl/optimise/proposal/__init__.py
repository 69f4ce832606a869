"""The proposal: few moves, nothing worse than today, in steps that can be agreed one by one."""
