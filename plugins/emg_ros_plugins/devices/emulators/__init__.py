"""Stand-ins that speak the wire protocols, so that the drivers run without hardware."""
