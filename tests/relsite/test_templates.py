from pathlib import Path

from django.conf import settings

LONGEST_LINE = 160
TEMPLATES = Path(settings.TEMPLATES[0]["DIRS"][0])


def test_no_line_is_too_long_to_read():
    lines = {
        f"{path.relative_to(TEMPLATES)}:{number}": line
        for path in TEMPLATES.rglob("*.html")
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
    }
    assert lines
    assert [place for place, line in lines.items() if len(line) > LONGEST_LINE] == []
