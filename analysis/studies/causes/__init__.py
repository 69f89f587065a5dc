"""Why the wagons fail, and whether that is acceptable."""
