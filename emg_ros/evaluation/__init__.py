"""Scoring models on recordings, and comparing recipes."""
