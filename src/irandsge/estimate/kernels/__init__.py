"""The likelihood in machine code: steady state, decision rules, state space and Kalman filter.

Each step has its adjoint beside it, whose name ends in `_back`. The gradient runs those last first. A name
that ends in `_bar` holds the derivatives of the log-likelihood with respect to the array of that name.
"""
