from django.db import migrations, models

import fleet.models.amounts


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0008_merged_cards_and_named_repairs"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="failurecard",
            name="card_by_wagon",
        ),
        migrations.AddField(
            model_name="component",
            name="replacement_cost",
            field=models.DecimalField(
                blank=True,
                decimal_places=2,
                help_text="Of all such parts of one wagon, at today's prices.",
                max_digits=12,
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="cost of a planned replacement",
            ),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="revealed_by",
            field=models.CharField(
                blank=True,
                choices=[("inspection", "an inspection"), ("planned_repair", "a planned repair")],
                help_text="For a hidden fault, such as a crack, that began some time after the check before.",
                max_length=20,
                verbose_name="revealed by",
            ),
        ),
        migrations.AddIndex(
            model_name="failurecard",
            index=models.Index(
                fields=["wagon", "detected_at"],
                include=(
                    "id",
                    "run_km",
                    "run_since_repair_km",
                    "run_since_overhaul_km",
                    "loaded_km",
                    "empty_km",
                    "remaining_km",
                    "norm_km",
                    "detected_month",
                    "fault_code",
                    "fault_code_2",
                    "fault_code_3",
                    "fault_class",
                    "component",
                    "restoration_hours",
                    "labour_hours",
                    "cost",
                    "parts_count",
                    "cause_group",
                    "dependent",
                    "repeat",
                    "damage",
                    "in_repair",
                    "excluded_reason",
                    "repair_started_at",
                    "revealed_by",
                ),
                name="card_by_wagon",
            ),
        ),
        migrations.AddConstraint(
            model_name="component",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("replacement_cost__gte", 0), ("replacement_cost__lt", 10000000000))),
                name="component_amounts_in_range",
            ),
        ),
    ]
