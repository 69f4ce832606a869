"""The planner's timetable, in any layout, as one plain list of sessions and then as a grid."""
