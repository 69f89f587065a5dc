from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0007_railway_records"),
        ("history", "0002_triggers"),  # so that later migrations can use AddRecordTriggers
    ]

    operations = [
        migrations.AddField(
            model_name="failurecard",
            name="merged_codes",
            field=models.TextField(
                blank=True, db_default="", default="", editable=False, verbose_name="fault codes of the merged cards"
            ),
        ),
        migrations.AddField(
            model_name="plannedrepair",
            name="named_only",
            field=models.BooleanField(
                db_default=False, default=False, editable=False, verbose_name="known only by its day"
            ),
        ),
        migrations.AddIndex(
            model_name="failurecard",
            index=models.Index(
                condition=models.Q(("merged_codes", ""), _negated=True), fields=["id"], name="card_merged"
            ),
        ),
    ]
