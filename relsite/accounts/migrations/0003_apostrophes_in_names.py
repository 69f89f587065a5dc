import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0002_token_use")]

    operations = [
        migrations.AlterField(
            model_name="user",
            name="username",
            field=models.CharField(
                max_length=150,
                unique=True,
                validators=[
                    django.core.validators.RegexValidator(
                        "^[\\w.@+'’-]+\\Z",
                        "A user name may hold letters, digits, apostrophes and the signs @ . + - _, but no spaces.",
                    )
                ],
                verbose_name="user name",
            ),
        ),
    ]
