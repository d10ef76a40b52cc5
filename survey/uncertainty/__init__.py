"""Intervals and the bootstrap, for every statistic."""
