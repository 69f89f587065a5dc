"""What planned repairs do to the failure flow, measured by comparing each wagon with itself."""
