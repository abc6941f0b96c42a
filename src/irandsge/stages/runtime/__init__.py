"""What runs the stages: the plan, tickets and the cache."""
