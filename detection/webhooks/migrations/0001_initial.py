import uuid

import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import detection.webhooks.addresses
import detection.webhooks.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("detection", "0008_scores"),
    ]

    operations = [
        migrations.CreateModel(
            name="Webhook",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "url",
                    models.CharField(
                        max_length=500,
                        validators=[detection.webhooks.addresses.validate_url],
                        verbose_name="Receiver's address",
                    ),
                ),
                ("enabled", models.BooleanField(default=True, verbose_name="Send events")),
                (
                    "secret",
                    models.CharField(default=detection.webhooks.models.new_secret, max_length=64),
                ),
                ("previous_secret", models.CharField(blank=True, max_length=64)),
                ("previous_secret_expires_at", models.DateTimeField(blank=True, null=True)),
                ("leased_until", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "client",
                    models.OneToOneField(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="detection.client",
                    ),
                ),
            ],
            options={
                "verbose_name": "webhook",
                "verbose_name_plural": "webhooks",
                "default_permissions": ("view", "change"),
            },
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.UUIDField(default=uuid.uuid4)),
                (
                    "event",
                    models.CharField(
                        choices=[
                            ("review.decided", "Decided"),
                            ("review.reopened", "Reopened"),
                            ("webhook.test", "Test"),
                        ],
                        max_length=32,
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(db_index=True, default=django.utils.timezone.now),
                ),
                (
                    "status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("pending", "Waiting"),
                            ("logged", "Only stored"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                        ],
                        max_length=8,
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("delivered", "Delivered"),
                            ("failed", "Failed"),
                        ],
                        default="waiting",
                        max_length=16,
                    ),
                ),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("next_attempt_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("attempted_at", models.DateTimeField(null=True)),
                ("http_status", models.PositiveSmallIntegerField(null=True)),
                (
                    "fault",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("refused", "The name leads to a link-local or reserved address"),
                            ("unknown_host", "The name was not found"),
                            ("no_connection", "No connection could be made"),
                            ("tls", "The certificate is not trusted, or TLS failed"),
                            ("timeout", "No answer came in time"),
                            ("bad_answer", "The connection ended without an HTTP answer"),
                            ("internal", "It could not be sent. The server's log has the cause"),
                        ],
                        max_length=16,
                    ),
                ),
                (
                    "review",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="detection.review",
                    ),
                ),
                (
                    "webhook",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="deliveries",
                        to="webhooks.webhook",
                    ),
                ),
            ],
            options={
                "verbose_name": "webhook delivery",
                "verbose_name_plural": "webhook deliveries",
                "default_permissions": (),
                "indexes": [
                    models.Index(
                        fields=["webhook", "state", "next_attempt_at"], name="delivery_outbox"
                    )
                ],
            },
        ),
    ]
