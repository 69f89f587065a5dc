"""How reliable the wagons are."""
