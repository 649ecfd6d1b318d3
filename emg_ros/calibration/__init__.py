"""Guiding a wearer from a fitted band to a trained model. It needs no ROS."""
