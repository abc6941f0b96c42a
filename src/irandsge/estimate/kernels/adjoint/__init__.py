"""The likelihood's gradient: each step of the evaluation again, last first.

A name that ends in `_bar` holds the derivatives of the log-likelihood with respect to the array of that name.
"""
