from pathlib import Path

CACHE = Path(__file__).resolve().parent.parent / ".pytest_cache" / "relsite"  # what one test run leaves for the next
