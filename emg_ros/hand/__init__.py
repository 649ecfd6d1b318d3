"""A right hand: its skeleton and poses, and the same hand as URDF and as an OpenSim model."""
