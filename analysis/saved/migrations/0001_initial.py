import django.utils.timezone
from django.db import migrations, models

from analysis.saved.models import JSONTextField


class Migration(migrations.Migration):
    initial = True

    operations = [
        migrations.CreateModel(
            name="SavedResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("title", models.CharField(max_length=200, verbose_name="title")),
                ("conclusion", models.TextField(blank=True, max_length=10000, verbose_name="conclusion")),
                ("study", models.CharField(max_length=60)),
                ("inputs", JSONTextField()),
                ("page_query", JSONTextField()),
                ("result", JSONTextField()),
                ("cards", JSONTextField()),
                ("names", JSONTextField()),
                ("pages", JSONTextField()),
                ("release", models.CharField(max_length=40)),
                ("author", models.TextField()),
                ("saved_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("approved_by", models.TextField(blank=True)),
                ("approved_at", models.DateTimeField(null=True)),
            ],
        ),
    ]
