import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import fleet.models.amounts
from fleet.triggers import AddRecordTriggers


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0011_wheel_measurements"),
    ]

    operations = [
        migrations.AddField(
            model_name="office",
            name="answer_days",
            field=models.PositiveSmallIntegerField(
                db_default=30,
                default=30,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(3650),
                ],
                verbose_name="days for an answer to a claim",
            ),
        ),
        migrations.AddField(
            model_name="office",
            name="claim_days",
            field=models.PositiveSmallIntegerField(
                db_default=180,
                default=180,
                help_text="From the failure. Take this and the time for an answer from your contracts.",
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(3650),
                ],
                verbose_name="days to send a claim",
            ),
        ),
        migrations.AddField(
            model_name="office",
            name="details",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Printed at the head of acts and claim letters.",
                max_length=2000,
                verbose_name="address and bank details",
            ),
        ),
        migrations.AddField(
            model_name="office",
            name="name",
            field=models.CharField(
                blank=True, db_default="", default="", max_length=200, verbose_name="name of the office"
            ),
        ),
        migrations.AddField(
            model_name="office",
            name="signatory",
            field=models.CharField(
                blank=True, db_default="", default="", max_length=200, verbose_name="who signs claims"
            ),
        ),
        migrations.AddField(
            model_name="plannedrepair",
            name="warranty_months",
            field=models.IntegerField(
                blank=True,
                null=True,
                validators=[fleet.models.amounts.validate_amount, django.core.validators.MaxValueValidator(600)],
                verbose_name="warranty, months",
            ),
        ),
        migrations.AddField(
            model_name="wagonmodel",
            name="warranty_km",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[fleet.models.amounts.validate_amount],
                verbose_name="maker's warranty, km",
            ),
        ),
        migrations.AddField(
            model_name="wagonmodel",
            name="warranty_months",
            field=models.IntegerField(
                blank=True,
                null=True,
                validators=[fleet.models.amounts.validate_amount, django.core.validators.MaxValueValidator(600)],
                verbose_name="maker's warranty, months",
            ),
        ),
        migrations.CreateModel(
            name="Claim",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("party", models.CharField(blank=True, max_length=200, verbose_name="liable party")),
                (
                    "status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("draft", "draft"),
                            ("sent", "sent"),
                            ("accepted", "accepted"),
                            ("refused", "refused"),
                            ("paid", "paid"),
                        ],
                        default="draft",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                ("act_no", models.CharField(blank=True, max_length=50, verbose_name="act number")),
                ("act_on", models.DateField(blank=True, null=True, verbose_name="date of the act")),
                ("sent_on", models.DateField(blank=True, null=True, verbose_name="sent on")),
                ("deadline_on", models.DateField(blank=True, null=True, verbose_name="deadline")),
                (
                    "repair_cost",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=12,
                        null=True,
                        validators=[fleet.models.amounts.validate_amount],
                        verbose_name="sum for the repair",
                    ),
                ),
                (
                    "haulage_cost",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=12,
                        null=True,
                        validators=[fleet.models.amounts.validate_amount],
                        verbose_name="sum for the haulage",
                    ),
                ),
                (
                    "days_lost",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.amounts.validate_amount],
                        verbose_name="days lost",
                    ),
                ),
                (
                    "downtime_cost",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=12,
                        null=True,
                        validators=[fleet.models.amounts.validate_amount],
                        verbose_name="sum for the days lost",
                    ),
                ),
                (
                    "claimed",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=12,
                        null=True,
                        validators=[fleet.models.amounts.validate_amount],
                        verbose_name="sum claimed",
                    ),
                ),
                (
                    "paid",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=12,
                        null=True,
                        validators=[fleet.models.amounts.validate_amount],
                        verbose_name="sum paid",
                    ),
                ),
                ("paid_on", models.DateField(blank=True, null=True, verbose_name="paid on")),
                ("findings", models.CharField(blank=True, max_length=2000, verbose_name="findings of the commission")),
                ("answer", models.CharField(blank=True, max_length=2000, verbose_name="the party's answer")),
                (
                    "card",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="claims",
                        to="fleet.failurecard",
                        verbose_name="card's id",
                    ),
                ),
            ],
            options={
                "verbose_name": "warranty claim",
                "verbose_name_plural": "warranty claims",
            },
        ),
        migrations.CreateModel(
            name="CorrectiveAction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name of the action")),
                ("fault_codes", models.CharField(blank=True, max_length=200, verbose_name="fault codes to reduce")),
                ("problem", models.CharField(blank=True, max_length=2000, verbose_name="problem")),
                ("remedy", models.CharField(blank=True, max_length=2000, verbose_name="what is done")),
                ("responsible", models.CharField(blank=True, max_length=200, verbose_name="responsible")),
                ("due_on", models.DateField(blank=True, null=True, verbose_name="due date")),
                (
                    "status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("planned", "planned"),
                            ("in_progress", "in progress"),
                            ("done", "done"),
                            ("cancelled", "cancelled"),
                        ],
                        default="planned",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                (
                    "simulated",
                    models.BooleanField(db_default=False, default=False, editable=False, verbose_name="simulated"),
                ),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="fleet.component",
                        verbose_name="component",
                    ),
                ),
            ],
            options={
                "verbose_name": "corrective action",
                "verbose_name_plural": "corrective actions",
            },
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="file name")),
                ("description", models.CharField(blank=True, max_length=500, verbose_name="description of the file")),
                ("sha256", models.CharField(max_length=64, verbose_name="SHA-256 digest")),
                ("size", models.IntegerField(blank=True, null=True, verbose_name="size, bytes")),
                ("picture_type", models.CharField(blank=True, max_length=20, verbose_name="type of picture")),
                (
                    "card",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attachments",
                        to="fleet.failurecard",
                        verbose_name="card's id",
                    ),
                ),
                (
                    "claim",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attachments",
                        to="fleet.claim",
                        verbose_name="claim's id",
                    ),
                ),
                (
                    "action",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attachments",
                        to="fleet.correctiveaction",
                        verbose_name="corrective action",
                    ),
                ),
            ],
            options={
                "verbose_name": "attachment",
                "verbose_name_plural": "attachments",
            },
        ),
        migrations.CreateModel(
            name="FilePart",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sha256", models.CharField(max_length=64)),
                ("position", models.IntegerField()),
                ("data", models.BinaryField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("sha256", "position"), name="filepart_once")],
            },
        ),
        migrations.CreateModel(
            name="Modification",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("done_on", models.DateField(verbose_name="done on")),
                (
                    "action",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="modifications",
                        to="fleet.correctiveaction",
                        verbose_name="corrective action",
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
                "verbose_name": "modification",
                "verbose_name_plural": "modifications",
            },
        ),
        migrations.AddConstraint(
            model_name="claim",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("repair_cost__gte", 0), ("repair_cost__lt", 10000000000)),
                    models.Q(("haulage_cost__gte", 0), ("haulage_cost__lt", 10000000000)),
                    models.Q(("downtime_cost__gte", 0), ("downtime_cost__lt", 10000000000)),
                    models.Q(("days_lost__gte", 0), ("days_lost__lt", 10000000000)),
                    models.Q(("claimed__gte", 0), ("claimed__lt", 10000000000)),
                    models.Q(("paid__gte", 0), ("paid__lt", 10000000000)),
                ),
                name="claim_amounts_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="claim",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ["draft", "sent", "accepted", "refused", "paid"])),
                name="claim_status_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="modification",
            constraint=models.UniqueConstraint(fields=("wagon", "action"), name="modification_once_a_wagon"),
        ),
        AddRecordTriggers("claim", "card__wagon"),
        AddRecordTriggers("correctiveaction"),
        AddRecordTriggers("modification", "wagon"),
        AddRecordTriggers("attachment", studied=False),
    ]
