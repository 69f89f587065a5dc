import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="MailServer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "host",
                    models.CharField(
                        blank=True,
                        help_text="Blank: nothing is sent.",
                        max_length=253,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[\\w.:-]+\\Z", "Give only the server's name or address, such as mail.example.org."
                            )
                        ],
                        verbose_name="SMTP server",
                    ),
                ),
                (
                    "port",
                    models.PositiveIntegerField(
                        default=587,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(65535),
                        ],
                        verbose_name="port",
                    ),
                ),
                (
                    "security",
                    models.CharField(
                        choices=[
                            ("starttls", "STARTTLS (usually port 587)"),
                            ("tls", "TLS (usually port 465)"),
                            ("none", "none (usually port 25)"),
                        ],
                        default="starttls",
                        max_length=10,
                        verbose_name="encryption",
                    ),
                ),
                (
                    "username",
                    models.CharField(
                        blank=True,
                        max_length=254,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[ -~]*\\Z", "Only Latin letters, digits and signs can be used here."
                            )
                        ],
                        verbose_name="user name",
                    ),
                ),
                (
                    "password",
                    models.CharField(
                        blank=True,
                        max_length=254,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[ -~]*\\Z", "Only Latin letters, digits and signs can be used here."
                            )
                        ],
                        verbose_name="password",
                    ),
                ),
                ("sender", models.EmailField(blank=True, max_length=254, verbose_name="sender's address")),
                (
                    "digest_hour",
                    models.PositiveSmallIntegerField(
                        default=7,
                        validators=[django.core.validators.MaxValueValidator(23)],
                        verbose_name="hour of the digest",
                    ),
                ),
                (
                    "site_address",
                    models.CharField(
                        blank=True,
                        help_text="As users open it. Links in the messages begin with it.",
                        max_length=200,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^https?://[^\\s/]+/?\\Z", "Write it as http://name:port or https://name."
                            )
                        ],
                        verbose_name="address of Relsite",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Subscription",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("address", models.EmailField(blank=True, max_length=254, verbose_name="e-mail address")),
                ("language", models.CharField(default="en", max_length=10)),
                (
                    "digest",
                    models.CharField(
                        choices=[("never", "never"), ("daily", "every day"), ("weekly", "every Monday")],
                        default="never",
                        help_text="What needs someone now, as the Today page lists it.",
                        max_length=10,
                        verbose_name="digest",
                    ),
                ),
                ("critical", models.BooleanField(default=False, verbose_name="tell me of critical cards at once")),
                ("digest_sent_on", models.DateField(null=True)),
                ("told_cards", models.JSONField(default=list)),
                ("sent_at", models.DateTimeField(null=True)),
                ("failure", models.TextField(blank=True)),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("retry_at", models.DateTimeField(null=True)),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="subscription",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
    ]
