import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("detection", "0005_text_format_and_chinese_as_words"),
        ("lexicon", "0004_word_and_wildcard"),
    ]

    operations = [
        migrations.CreateModel(
            name="Erasure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("user_hash", models.CharField(db_index=True, max_length=64)),
                ("client_id", models.BigIntegerField(null=True)),
                (
                    "created_at",
                    models.DateTimeField(db_index=True, default=django.utils.timezone.now),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="SampleLock",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="policy",
            name="excluded_lists",
            field=models.ManyToManyField(
                blank=True,
                db_constraint=False,
                help_text="The policy uses every other enabled list, including lists that are made later.",
                related_name="excluding_policies",
                to="lexicon.wordlist",
                verbose_name="except these lists",
            ),
        ),
        migrations.AddField(
            model_name="policy",
            name="sample_percent",
            field=models.FloatField(
                db_default=0,
                default=0,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(100),
                ],
                verbose_name="percentage of other texts to keep",
            ),
        ),
        migrations.CreateModel(
            name="SampledText",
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
                        db_index=True, default=django.utils.timezone.now, verbose_name="received at"
                    ),
                ),
                ("deleted_client_id", models.BigIntegerField(editable=False, null=True)),
                (
                    "deleted_client_name",
                    models.CharField(editable=False, max_length=100, null=True),
                ),
                ("request_id", models.JSONField(blank=True, null=True, verbose_name="request id")),
                (
                    "user",
                    models.CharField(
                        blank=True, db_index=True, max_length=255, verbose_name="user"
                    ),
                ),
                (
                    "ip",
                    models.GenericIPAddressField(blank=True, null=True, verbose_name="IP address"),
                ),
                ("text", models.TextField(verbose_name="text")),
                ("is_truncated", models.BooleanField(default=False, verbose_name="truncated")),
                (
                    "text_format",
                    models.CharField(
                        choices=[("text", "Plain text"), ("html", "HTML")],
                        default="text",
                        max_length=8,
                        verbose_name="format",
                    ),
                ),
                ("policy", models.CharField(max_length=50, verbose_name="policy")),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("pass", "Pass"),
                            ("mask", "Mask"),
                            ("review", "Send to review"),
                            ("block", "Block"),
                        ],
                        default="pass",
                        max_length=8,
                        verbose_name="action",
                    ),
                ),
                ("rate", models.FloatField(default=1.0, verbose_name="sampling rate")),
                (
                    "client",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="sampled_texts",
                        to="detection.client",
                        verbose_name="API client",
                    ),
                ),
            ],
            options={
                "verbose_name": "sampled text",
                "verbose_name_plural": "sampled texts",
                "default_permissions": (),
            },
        ),
    ]
