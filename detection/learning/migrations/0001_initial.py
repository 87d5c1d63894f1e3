import uuid

import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Scorer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, verbose_name="trained at"
                    ),
                ),
                ("author", models.CharField(max_length=200, verbose_name="author")),
                ("sources", models.JSONField()),
                ("format", models.CharField(max_length=32)),
                ("table", models.BinaryField()),
                ("numbers", models.JSONField()),
                ("false_hits", models.FloatField()),
                ("review_score", models.FloatField()),
                ("skip_score", models.FloatField(null=True)),
                ("alarm_words", models.JSONField()),
                ("figures", models.JSONField()),
                ("terms", models.JSONField()),
                ("seen", models.BinaryField()),
                ("activated_at", models.DateTimeField(null=True)),
            ],
            options={
                "verbose_name": "scorer",
                "verbose_name_plural": "scorers",
                "ordering": ("-id",),
            },
        ),
        migrations.CreateModel(
            name="LearningState",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("barred_terms", models.JSONField(default=list)),
                ("trains_nightly", models.BooleanField(default=False)),
                ("false_hits", models.FloatField(default=1.0)),
                ("daily_spot_checks", models.PositiveSmallIntegerField(default=20)),
                ("spot_checked_at", models.DateTimeField(null=True)),
                (
                    "active",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="learning.scorer",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Training",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("status", models.CharField(default="queued", max_length=16)),
                ("language", models.CharField(max_length=16)),
                ("attempt", models.PositiveSmallIntegerField(db_default=0, default=0)),
                ("error", models.TextField(blank=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("touched_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("name", models.CharField(max_length=255)),
                ("author", models.CharField(max_length=200)),
                ("key", models.UUIDField(default=uuid.uuid4)),
                ("upload", models.CharField(max_length=255)),
                ("options", models.JSONField()),
                ("is_nightly", models.BooleanField(default=False)),
                ("stage", models.CharField(blank=True, max_length=100)),
                ("share", models.FloatField(null=True)),
                ("notes", models.JSONField(default=list)),
                (
                    "scorer",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="trainings",
                        to="learning.scorer",
                    ),
                ),
            ],
            options={
                "ordering": ("-id",),
                "default_permissions": (),
            },
        ),
    ]
