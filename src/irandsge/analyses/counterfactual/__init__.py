"""Responses and volatilities of a changed model, over the draws of an estimated one."""
