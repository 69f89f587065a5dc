"""What planned repairs do, how often to make them, and which are due."""
