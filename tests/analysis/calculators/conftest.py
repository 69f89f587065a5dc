import pytest


@pytest.fixture
def post(api):
    return lambda name, data: api.post(f"/api/v1/calc/{name}/", data, format="json")


@pytest.fixture
def calc(post):
    def ask(name, /, **data):
        answer = post(name, data)
        assert answer.status_code == 200, answer.content
        result = answer.json()
        return result | {"codes": [note["code"] for note in result["notes"]]}

    return ask
