"""The text that particular programs write, each described for the one table reader."""
