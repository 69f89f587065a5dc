import pytest
from django.contrib.auth.hashers import make_password

LONG = "/calculators/system/?structure=" + "%7B" * 1500


@pytest.mark.parametrize(
    ("address", "reached"), [(LONG, LONG), ("//example.org/" + LONG, "/"), ("/?" + "x" * 20_000, "/")], ids=range(3)
)
def test_a_login_and_a_change_of_language_return_to_a_long_address_of_this_site(
    client, django_user_model, address, reached
):
    django_user_model.objects.create(username="olha", password=make_password("a long pass phrase"))
    assert client.post("/language/", {"language": "uk", "next": address}).url == reached
    assert (
        client.post("/login/", {"username": "olha", "password": "a long pass phrase", "next": address}).url == reached
    )
