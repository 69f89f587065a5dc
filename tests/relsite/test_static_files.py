import re

from django.templatetags.static import static

from relsite import static_files
from tests.running import ROOT


def test_a_changed_script_gets_a_new_address(settings, tmp_path):
    settings.STATICFILES_DIRS = [tmp_path]
    addresses = set()
    for content in ("old()", "new()", "new()"):
        (tmp_path / "changing.js").write_text(content)
        static_files._version.cache_clear()  # as a restart does
        addresses.add(static("changing.js"))
    assert len(addresses) == 2


def test_every_static_file_that_a_template_names_has_a_version_and_is_served(client):
    templates = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "templates").rglob("*.html"))
    names = set(re.findall(r"{% static ['\"](.*?)['\"]", templates))
    assert "plotly/plotly.min.js" in names
    for name in names:
        assert ("?v=" in static(name), client.head(static(name)).status_code) == (True, 200), name


def test_no_template_has_script_that_the_policy_would_stop():
    inline = re.compile(r"<script(?![^>]*(?:\bsrc=|application/json))|\son[a-z]+=|hx-on|javascript:")
    templates = (ROOT / "templates").rglob("*.html")
    assert [path.name for path in templates if inline.search(path.read_text(encoding="utf-8"))] == []
