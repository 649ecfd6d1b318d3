"""Delsys Trigno, through the TCP interface of the Trigno Control Utility."""
