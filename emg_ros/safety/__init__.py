"""From decisions to commands: the gate, and the motion that it lets through."""
