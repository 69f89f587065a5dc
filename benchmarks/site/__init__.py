"""The site as a whole, on simulated fleets of three sizes. These modules need Django set up."""
