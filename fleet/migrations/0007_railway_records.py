from django.db import migrations, models

import fleet.models.amounts
import fleet.models.runs


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0006_wagon_versions"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="failurecard",
            name="failurecard_amounts_in_range",
        ),
        migrations.RemoveConstraint(
            model_name="plannedrepair",
            name="plannedrepair_amounts_in_range",
        ),
        migrations.RemoveConstraint(
            model_name="reading",
            name="reading_amounts_in_range",
        ),
        migrations.RemoveIndex(
            model_name="failurecard",
            name="card_by_wagon",
        ),
        migrations.RemoveIndex(
            model_name="plannedrepair",
            name="repair_by_wagon",
        ),
        migrations.RemoveIndex(
            model_name="reading",
            name="reading_by_wagon",
        ),
        migrations.AddField(
            model_name="failurecard",
            name="detected_month",
            field=models.DateField(blank=True, null=True, verbose_name="month of detection"),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="document_no",
            field=models.CharField(blank=True, max_length=50, verbose_name="number of the notice ВУ-23"),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="empty_km",
            field=models.FloatField(
                blank=True,
                help_text="Since the last planned repair.",
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="empty run, km",
            ),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="fault_class",
            field=models.CharField(
                blank=True,
                choices=[
                    ("technological", "technological"),
                    ("operational", "operational"),
                    ("damage", "damage by misuse"),
                ],
                max_length=20,
                verbose_name="fault class",
            ),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="fault_code_2",
            field=models.CharField(blank=True, max_length=20, verbose_name="second fault code"),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="fault_code_3",
            field=models.CharField(blank=True, max_length=20, verbose_name="third fault code"),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="loaded_km",
            field=models.FloatField(
                blank=True,
                help_text="Since the last planned repair.",
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="loaded run, km",
            ),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="norm_km",
            field=models.FloatField(
                blank=True, null=True, validators=[fleet.models.amounts.validate_amount], verbose_name="run norm, km"
            ),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="remaining_km",
            field=models.FloatField(
                blank=True,
                help_text="Negative if the wagon has passed the norm.",
                null=True,
                validators=[fleet.models.runs.validate_signed_amount],
                verbose_name="run left to the norm, km",
            ),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="repair_started_at",
            field=models.DateTimeField(blank=True, null=True, verbose_name="repair started"),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="repair_type",
            field=models.CharField(blank=True, max_length=50, verbose_name="type of current repair"),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="repaired_by",
            field=models.CharField(blank=True, max_length=200, verbose_name="repaired by"),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="return_document_no",
            field=models.CharField(blank=True, max_length=50, verbose_name="number of the notice ВУ-36"),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="run_since_overhaul_km",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="run since the last overhaul, km",
            ),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="run_since_repair_km",
            field=models.FloatField(
                blank=True,
                help_text="The counter that each depot repair or overhaul resets.",
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="run since the last planned repair, km",
            ),
        ),
        migrations.AddField(
            model_name="failurecard",
            name="station",
            field=models.CharField(blank=True, max_length=200, verbose_name="station"),
        ),
        migrations.AddField(
            model_name="faultcode",
            name="fault_class",
            field=models.CharField(
                blank=True,
                choices=[
                    ("technological", "technological"),
                    ("operational", "operational"),
                    ("damage", "damage by misuse"),
                ],
                max_length=20,
                verbose_name="fault class",
            ),
        ),
        migrations.AddField(
            model_name="plannedrepair",
            name="empty_km",
            field=models.FloatField(
                blank=True,
                help_text="Since the last planned repair.",
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="empty run, km",
            ),
        ),
        migrations.AddField(
            model_name="plannedrepair",
            name="loaded_km",
            field=models.FloatField(
                blank=True,
                help_text="Since the last planned repair.",
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="loaded run, km",
            ),
        ),
        migrations.AddField(
            model_name="plannedrepair",
            name="norm_km",
            field=models.FloatField(
                blank=True, null=True, validators=[fleet.models.amounts.validate_amount], verbose_name="run norm, km"
            ),
        ),
        migrations.AddField(
            model_name="plannedrepair",
            name="remaining_km",
            field=models.FloatField(
                blank=True,
                help_text="Negative if the wagon has passed the norm.",
                null=True,
                validators=[fleet.models.runs.validate_signed_amount],
                verbose_name="run left to the norm, km",
            ),
        ),
        migrations.AddField(
            model_name="plannedrepair",
            name="run_since_overhaul_km",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="run since the last overhaul, km",
            ),
        ),
        migrations.AddField(
            model_name="plannedrepair",
            name="run_since_repair_km",
            field=models.FloatField(
                blank=True,
                help_text="The counter that each depot repair or overhaul resets.",
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="run since the last planned repair, km",
            ),
        ),
        migrations.AddField(
            model_name="reading",
            name="empty_km",
            field=models.FloatField(
                blank=True,
                help_text="Since the last planned repair.",
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="empty run, km",
            ),
        ),
        migrations.AddField(
            model_name="reading",
            name="loaded_km",
            field=models.FloatField(
                blank=True,
                help_text="Since the last planned repair.",
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="loaded run, km",
            ),
        ),
        migrations.AddField(
            model_name="reading",
            name="month",
            field=models.DateField(blank=True, null=True, verbose_name="month"),
        ),
        migrations.AddField(
            model_name="reading",
            name="month_km",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="run in the month, km",
            ),
        ),
        migrations.AddField(
            model_name="reading",
            name="norm_km",
            field=models.FloatField(
                blank=True, null=True, validators=[fleet.models.amounts.validate_amount], verbose_name="run norm, km"
            ),
        ),
        migrations.AddField(
            model_name="reading",
            name="old_meter_km",
            field=models.FloatField(
                blank=True,
                help_text="Only if the meter was replaced on this day. From this reading on, runs are the new meter's.",
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="last reading of the old meter, km",
            ),
        ),
        migrations.AddField(
            model_name="reading",
            name="remaining_km",
            field=models.FloatField(
                blank=True,
                help_text="Negative if the wagon has passed the norm.",
                null=True,
                validators=[fleet.models.runs.validate_signed_amount],
                verbose_name="run left to the norm, km",
            ),
        ),
        migrations.AddField(
            model_name="reading",
            name="run_since_overhaul_km",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="run since the last overhaul, km",
            ),
        ),
        migrations.AddField(
            model_name="reading",
            name="run_since_repair_km",
            field=models.FloatField(
                blank=True,
                help_text="The counter that each depot repair or overhaul resets.",
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="run since the last planned repair, km",
            ),
        ),
        migrations.AddField(
            model_name="wagon",
            name="depot_norm_km",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="own norm between depot repairs, km",
            ),
        ),
        migrations.AddField(
            model_name="wagon",
            name="former_number",
            field=models.CharField(blank=True, max_length=200, verbose_name="former number"),
        ),
        migrations.AddField(
            model_name="wagon",
            name="home_depot",
            field=models.CharField(blank=True, max_length=200, verbose_name="home depot"),
        ),
        migrations.AddField(
            model_name="wagon",
            name="owner",
            field=models.CharField(blank=True, max_length=200, verbose_name="owner"),
        ),
        migrations.AddField(
            model_name="wagon",
            name="service_ends_on",
            field=models.DateField(blank=True, null=True, verbose_name="service life ends on"),
        ),
        migrations.AlterField(
            model_name="failurecard",
            name="run_km",
            field=models.FloatField(
                blank=True,
                help_text="Since the wagon was built.",
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="run, km",
            ),
        ),
        migrations.AlterField(
            model_name="reading",
            name="run_km",
            field=models.FloatField(
                blank=True,
                help_text="Since the wagon was built.",
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="run, km",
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
                ),
                name="card_by_wagon",
            ),
        ),
        migrations.AddIndex(
            model_name="plannedrepair",
            index=models.Index(
                fields=["wagon", "started_at"],
                include=(
                    "id",
                    "finished_at",
                    "kind",
                    "run_km",
                    "run_since_repair_km",
                    "run_since_overhaul_km",
                    "loaded_km",
                    "empty_km",
                    "remaining_km",
                    "norm_km",
                    "cost",
                ),
                name="repair_by_wagon",
            ),
        ),
        migrations.AddIndex(
            model_name="reading",
            index=models.Index(
                fields=["wagon", "date"],
                include=(
                    "id",
                    "run_km",
                    "run_since_repair_km",
                    "run_since_overhaul_km",
                    "loaded_km",
                    "empty_km",
                    "remaining_km",
                    "norm_km",
                    "month",
                    "month_km",
                    "old_meter_km",
                ),
                name="reading_by_wagon",
            ),
        ),
        migrations.AddConstraint(
            model_name="failurecard",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("run_km__gte", 0), ("run_km__lt", 10000000000)),
                    models.Q(("run_since_repair_km__gte", 0), ("run_since_repair_km__lt", 10000000000)),
                    models.Q(("run_since_overhaul_km__gte", 0), ("run_since_overhaul_km__lt", 10000000000)),
                    models.Q(("loaded_km__gte", 0), ("loaded_km__lt", 10000000000)),
                    models.Q(("empty_km__gte", 0), ("empty_km__lt", 10000000000)),
                    models.Q(("norm_km__gte", 0), ("norm_km__lt", 10000000000)),
                    models.Q(("restoration_hours__gte", 0), ("restoration_hours__lt", 10000000000)),
                    models.Q(("labour_hours__gte", 0), ("labour_hours__lt", 10000000000)),
                    models.Q(("cost__gte", 0), ("cost__lt", 10000000000)),
                ),
                name="failurecard_amounts_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="failurecard",
            constraint=models.CheckConstraint(
                condition=models.Q(("remaining_km__gt", -10000000000), ("remaining_km__lt", 10000000000)),
                name="failurecard_remaining_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="plannedrepair",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("run_km__gte", 0), ("run_km__lt", 10000000000)),
                    models.Q(("run_since_repair_km__gte", 0), ("run_since_repair_km__lt", 10000000000)),
                    models.Q(("run_since_overhaul_km__gte", 0), ("run_since_overhaul_km__lt", 10000000000)),
                    models.Q(("loaded_km__gte", 0), ("loaded_km__lt", 10000000000)),
                    models.Q(("empty_km__gte", 0), ("empty_km__lt", 10000000000)),
                    models.Q(("norm_km__gte", 0), ("norm_km__lt", 10000000000)),
                    models.Q(("cost__gte", 0), ("cost__lt", 10000000000)),
                ),
                name="plannedrepair_amounts_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="plannedrepair",
            constraint=models.CheckConstraint(
                condition=models.Q(("remaining_km__gt", -10000000000), ("remaining_km__lt", 10000000000)),
                name="plannedrepair_remaining_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("run_km__gte", 0), ("run_km__lt", 10000000000)),
                    models.Q(("run_since_repair_km__gte", 0), ("run_since_repair_km__lt", 10000000000)),
                    models.Q(("run_since_overhaul_km__gte", 0), ("run_since_overhaul_km__lt", 10000000000)),
                    models.Q(("loaded_km__gte", 0), ("loaded_km__lt", 10000000000)),
                    models.Q(("empty_km__gte", 0), ("empty_km__lt", 10000000000)),
                    models.Q(("norm_km__gte", 0), ("norm_km__lt", 10000000000)),
                    models.Q(("month_km__gte", 0), ("month_km__lt", 10000000000)),
                    models.Q(("old_meter_km__gte", 0), ("old_meter_km__lt", 10000000000)),
                ),
                name="reading_amounts_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=models.CheckConstraint(
                condition=models.Q(("remaining_km__gt", -10000000000), ("remaining_km__lt", 10000000000)),
                name="reading_remaining_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="wagon",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("depot_norm_km__gte", 0), ("depot_norm_km__lt", 10000000000))),
                name="wagon_amounts_in_range",
            ),
        ),
    ]
