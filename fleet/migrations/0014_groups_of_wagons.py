import django.db.models.deletion
from django.db import migrations, models

from fleet.triggers import AddRecordTriggers


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0013_critical_cards_and_acknowledgements"),
    ]

    operations = [
        migrations.CreateModel(
            name="GroupMember",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("group", models.CharField(max_length=200, verbose_name="group of wagons")),
                (
                    "joined_on",
                    models.DateField(
                        blank=True,
                        help_text="Leave it blank if it has always belonged.",
                        null=True,
                        verbose_name="first day in the group",
                    ),
                ),
                (
                    "left_on",
                    models.DateField(
                        blank=True,
                        help_text="Leave it blank while it lasts.",
                        null=True,
                        verbose_name="last day in the group",
                    ),
                ),
                (
                    "wagon",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="fleet.wagon",
                        verbose_name="wagon number",
                    ),
                ),
            ],
            options={
                "verbose_name": "group member",
                "verbose_name_plural": "groups of wagons",
                "indexes": [models.Index(fields=["wagon", "group"], name="groupmember_by_wagon")],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("left_on__gte", models.F("joined_on"))),
                        name="groupmember_left_on_after_joined_on",
                    )
                ],
            },
        ),
        AddRecordTriggers("GroupMember", wagon_path="wagon"),
    ]
