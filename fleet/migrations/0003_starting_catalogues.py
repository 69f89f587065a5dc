"""The usual components, and a few codes of the railways' classifier К ЖА 2005 05."""

from typing import Any

from django.db import migrations

COMPONENTS = {
    "wheelset": "колісна пара",
    "axle box": "буксовий вузол",
    "bogie": "візок",
    "coupler": "автозчеп",
    "brake": "гальма",
    "body": "кузов",
    "frame": "рама",
}
CODES = [
    ("102", "thin flange", "тонкий гребінь", "wheelset"),
    ("103", "tread wear", "прокат поверхні кочення", "wheelset"),
    ("107", "shelled tread", "вищербина поверхні кочення", "wheelset"),
    ("111", "thin rim", "тонкий обід", "wheelset"),
    ("219", "friction wedge out of height", "завищення або заниження фрикційного клина", "bogie"),
    ("448", "parking brake", "стоянкове гальмо", "brake"),
    ("531", "body sheeting", "обшивка кузова", "body"),
    ("540", "hatch lock", "запор люка", "body"),
    ("573", "repair interval expired", "закінчився міжремонтний термін", None),
    ("610", "cracked frame beam", "тріщина балки рами", "frame"),
]


def add_catalogues(apps: Any, schema_editor: Any) -> None:
    components, codes = (apps.get_model("fleet", name).objects for name in ("Component", "FaultCode"))
    made = {name: components.create(name=name, name_uk=name_uk) for name, name_uk in COMPONENTS.items()}
    for code, name, name_uk, component in CODES:
        codes.create(
            code=code, name=name, name_uk=name_uk, component=made.get(component or ""), no_failure=not component
        )


class Migration(migrations.Migration):
    dependencies = [("fleet", "0002_data_version_triggers")]
    operations = [migrations.RunPython(add_catalogues)]
