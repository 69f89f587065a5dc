"""The site: settings, routes, the command line, the embedded database and users."""

__version__ = "0.2.0"
