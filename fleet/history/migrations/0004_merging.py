from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("history", "0003_data_entry_label"),
    ]

    operations = [
        migrations.AlterField(
            model_name="action",
            name="way",
            field=models.CharField(
                choices=[
                    ("edit", "data entry"),
                    ("import", "import"),
                    ("restore", "bringing back"),
                    ("undo", "undoing of an import"),
                    ("merge", "merging"),
                    ("database", "directly in the database"),
                ],
                db_default="database",
                max_length=10,
            ),
        ),
    ]
