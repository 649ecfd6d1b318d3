"""From raw samples to checked, filtered windows."""
