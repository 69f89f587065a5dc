from importlib import import_module

from django.apps import AppConfig


class FleetConfig(AppConfig):
    name = "fleet"

    def ready(self) -> None:
        # Code below the kinds finds them through `Kind.of` and `Kind.declared`, so they must be declared by now.
        import_module("fleet.kinds")
