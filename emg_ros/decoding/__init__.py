"""From samples to decisions, the same way live and offline."""
