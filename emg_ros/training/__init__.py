"""From recordings and a recipe to a decoder."""
