"""The value of a planner's objective."""
