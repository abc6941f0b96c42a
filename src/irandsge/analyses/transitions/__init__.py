"""Lasting changes of policy, compared by welfare along their transitions."""
