"""Comparing a grid of recipes on recordings, by cross-validation."""
