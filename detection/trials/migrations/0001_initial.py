import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("detection", "0007_sound_counts"),
        ("lexicon", "0005_replacement_and_trial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Trial",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("started_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("first_revision", models.PositiveBigIntegerField()),
                ("checked", models.PositiveBigIntegerField(default=0)),
                ("outcomes", models.JSONField(default=list)),
                ("entries", models.JSONField(default=list)),
                (
                    "word_list",
                    models.OneToOneField(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="lexicon.wordlist",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Example",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "before",
                    models.CharField(
                        choices=[
                            ("pass", "Pass"),
                            ("mask", "Mask"),
                            ("review", "Send to review"),
                            ("block", "Block"),
                        ],
                        max_length=8,
                    ),
                ),
                (
                    "after",
                    models.CharField(
                        choices=[
                            ("pass", "Pass"),
                            ("mask", "Mask"),
                            ("review", "Send to review"),
                            ("block", "Block"),
                        ],
                        max_length=8,
                    ),
                ),
                ("word_id", models.PositiveBigIntegerField()),
                ("marks", models.JSONField(default=list)),
                (
                    "text",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="trial_example",
                        to="detection.sampledtext",
                    ),
                ),
                (
                    "trial",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="examples",
                        to="trials.trial",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
    ]
