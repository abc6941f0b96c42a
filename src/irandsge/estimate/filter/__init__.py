"""The state space and the Kalman filter, in plain numpy."""
