import django.db.models.deletion
from django.db import migrations, models

import fleet.models.amounts
import fleet.models.runs
import fleet.models.wheels
from fleet.triggers import AddRecordTriggers


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0010_prices_and_norms"),
    ]

    operations = [
        migrations.AddField(
            model_name="office",
            name="flange_limit_mm",
            field=models.FloatField(
                db_default=26,
                default=26,
                help_text="The study of wheel wear forecasts when wheels reach this. Limits differ by railway.",
                validators=[fleet.models.wheels.validate_flange],
                verbose_name="least thickness of a flange, mm",
            ),
        ),
        migrations.AddField(
            model_name="office",
            name="rim_limit_mm",
            field=models.FloatField(
                db_default=24,
                default=24,
                validators=[fleet.models.wheels.validate_rim],
                verbose_name="least thickness of a rim, mm",
            ),
        ),
        migrations.CreateModel(
            name="WheelMeasurement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "run_km",
                    models.FloatField(
                        blank=True,
                        help_text="Since the wagon was built.",
                        null=True,
                        validators=[fleet.models.amounts.validate_amount],
                        verbose_name="run, km",
                    ),
                ),
                (
                    "run_since_repair_km",
                    models.FloatField(
                        blank=True,
                        help_text="The counter that each depot repair or overhaul resets.",
                        null=True,
                        validators=[fleet.models.amounts.validate_amount],
                        verbose_name="run since the last planned repair, km",
                    ),
                ),
                (
                    "run_since_overhaul_km",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.amounts.validate_amount],
                        verbose_name="run since the last overhaul, km",
                    ),
                ),
                (
                    "loaded_km",
                    models.FloatField(
                        blank=True,
                        help_text="Since the last planned repair.",
                        null=True,
                        validators=[fleet.models.amounts.validate_amount],
                        verbose_name="loaded run, km",
                    ),
                ),
                (
                    "empty_km",
                    models.FloatField(
                        blank=True,
                        help_text="Since the last planned repair.",
                        null=True,
                        validators=[fleet.models.amounts.validate_amount],
                        verbose_name="empty run, km",
                    ),
                ),
                (
                    "remaining_km",
                    models.FloatField(
                        blank=True,
                        help_text="Negative if the wagon has passed the norm.",
                        null=True,
                        validators=[fleet.models.runs.validate_signed_amount],
                        verbose_name="run left to the norm, km",
                    ),
                ),
                (
                    "norm_km",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.amounts.validate_amount],
                        verbose_name="run norm, km",
                    ),
                ),
                ("date", models.DateField(db_index=True, verbose_name="date")),
                (
                    "flange_1l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 1 left, mm",
                    ),
                ),
                (
                    "flange_1r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 1 right, mm",
                    ),
                ),
                (
                    "rim_1l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 1 left, mm",
                    ),
                ),
                (
                    "rim_1r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 1 right, mm",
                    ),
                ),
                (
                    "flange_2l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 2 left, mm",
                    ),
                ),
                (
                    "flange_2r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 2 right, mm",
                    ),
                ),
                (
                    "rim_2l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 2 left, mm",
                    ),
                ),
                (
                    "rim_2r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 2 right, mm",
                    ),
                ),
                (
                    "flange_3l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 3 left, mm",
                    ),
                ),
                (
                    "flange_3r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 3 right, mm",
                    ),
                ),
                (
                    "rim_3l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 3 left, mm",
                    ),
                ),
                (
                    "rim_3r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 3 right, mm",
                    ),
                ),
                (
                    "flange_4l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 4 left, mm",
                    ),
                ),
                (
                    "flange_4r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 4 right, mm",
                    ),
                ),
                (
                    "rim_4l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 4 left, mm",
                    ),
                ),
                (
                    "rim_4r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 4 right, mm",
                    ),
                ),
                (
                    "flange_5l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 5 left, mm",
                    ),
                ),
                (
                    "flange_5r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 5 right, mm",
                    ),
                ),
                (
                    "rim_5l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 5 left, mm",
                    ),
                ),
                (
                    "rim_5r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 5 right, mm",
                    ),
                ),
                (
                    "flange_6l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 6 left, mm",
                    ),
                ),
                (
                    "flange_6r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 6 right, mm",
                    ),
                ),
                (
                    "rim_6l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 6 left, mm",
                    ),
                ),
                (
                    "rim_6r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 6 right, mm",
                    ),
                ),
                (
                    "flange_7l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 7 left, mm",
                    ),
                ),
                (
                    "flange_7r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 7 right, mm",
                    ),
                ),
                (
                    "rim_7l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 7 left, mm",
                    ),
                ),
                (
                    "rim_7r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 7 right, mm",
                    ),
                ),
                (
                    "flange_8l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 8 left, mm",
                    ),
                ),
                (
                    "flange_8r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_flange],
                        verbose_name="flange 8 right, mm",
                    ),
                ),
                (
                    "rim_8l",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 8 left, mm",
                    ),
                ),
                (
                    "rim_8r",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.wheels.validate_rim],
                        verbose_name="rim 8 right, mm",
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
                "verbose_name": "wheel measurement",
                "verbose_name_plural": "wheel measurements",
                "indexes": [
                    models.Index(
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
                        ),
                        name="wheels_by_wagon",
                    )
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("run_km__gte", 0), ("run_km__lt", 10000000000)),
                            models.Q(("run_since_repair_km__gte", 0), ("run_since_repair_km__lt", 10000000000)),
                            models.Q(("run_since_overhaul_km__gte", 0), ("run_since_overhaul_km__lt", 10000000000)),
                            models.Q(("loaded_km__gte", 0), ("loaded_km__lt", 10000000000)),
                            models.Q(("empty_km__gte", 0), ("empty_km__lt", 10000000000)),
                            models.Q(("norm_km__gte", 0), ("norm_km__lt", 10000000000)),
                        ),
                        name="wheelmeasurement_amounts_in_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("remaining_km__gt", -10000000000), ("remaining_km__lt", 10000000000)),
                        name="wheelmeasurement_remaining_in_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("flange_1l__range", (15, 40))),
                            models.Q(("flange_1r__range", (15, 40))),
                            models.Q(("rim_1l__range", (15, 110))),
                            models.Q(("rim_1r__range", (15, 110))),
                            models.Q(("flange_2l__range", (15, 40))),
                            models.Q(("flange_2r__range", (15, 40))),
                            models.Q(("rim_2l__range", (15, 110))),
                            models.Q(("rim_2r__range", (15, 110))),
                            models.Q(("flange_3l__range", (15, 40))),
                            models.Q(("flange_3r__range", (15, 40))),
                            models.Q(("rim_3l__range", (15, 110))),
                            models.Q(("rim_3r__range", (15, 110))),
                            models.Q(("flange_4l__range", (15, 40))),
                            models.Q(("flange_4r__range", (15, 40))),
                            models.Q(("rim_4l__range", (15, 110))),
                            models.Q(("rim_4r__range", (15, 110))),
                            models.Q(("flange_5l__range", (15, 40))),
                            models.Q(("flange_5r__range", (15, 40))),
                            models.Q(("rim_5l__range", (15, 110))),
                            models.Q(("rim_5r__range", (15, 110))),
                            models.Q(("flange_6l__range", (15, 40))),
                            models.Q(("flange_6r__range", (15, 40))),
                            models.Q(("rim_6l__range", (15, 110))),
                            models.Q(("rim_6r__range", (15, 110))),
                            models.Q(("flange_7l__range", (15, 40))),
                            models.Q(("flange_7r__range", (15, 40))),
                            models.Q(("rim_7l__range", (15, 110))),
                            models.Q(("rim_7r__range", (15, 110))),
                            models.Q(("flange_8l__range", (15, 40))),
                            models.Q(("flange_8r__range", (15, 40))),
                            models.Q(("rim_8l__range", (15, 110))),
                            models.Q(("rim_8r__range", (15, 110))),
                        ),
                        name="wheelmeasurement_thicknesses_in_range",
                    ),
                ],
            },
        ),
        AddRecordTriggers("WheelMeasurement", wagon_path="wagon"),
    ]
