"""The questions about days and chance: beds by day, the simulation, and the timetable."""
