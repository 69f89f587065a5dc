import pytest

from relsite import environment, lanes


@pytest.mark.parametrize(
    ("request_line", "lane"),
    [
        ("GET /healthz/", lanes.HEALTH),
        ("GET /login/", lanes.PAGES),
        ("POST /login/", lanes.PASSWORDS),
        ("POST /logout/", lanes.PAGES),
        ("POST /api/v1/imports/", lanes.IMPORTS),
        ("GET /import/progress/", lanes.PAGES),
        ("POST /imports/5/undo/", lanes.SAVES),
        ("DELETE /api/v1/wagons/5/", lanes.SAVES),
        ("POST /api/v1/calc/life/", lanes.CALCULATORS),
        ("GET /records/wagons/export.csv", lanes.DOWNLOADS),
        ("GET /reports/model/?model=M&workbook=1", lanes.DOWNLOADS),
        ("GET /", lanes.STUDIES),
        ("HEAD /api/v1/analysis/life/?model=M", lanes.STUDIES),
        ("GET /records/wagons/?model=M", lanes.PAGES),
    ],
)
def test_a_request_takes_the_lane_of_its_kind(request_line, lane):
    method, address = request_line.split()
    path, _mark, query = address.partition("?")
    assert lanes.lane_of(method, path, query) == lane


def test_every_thread_and_chore_can_have_a_connection():
    assert lanes.THREADS + 3 < environment.MOST_CONNECTIONS
