"""Statistical models of the observations alone, against which an estimate is judged."""
