import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("detection", "0007_sound_counts"),
    ]

    operations = [
        migrations.AddField(
            model_name="policy",
            name="block_score",
            field=models.FloatField(
                blank=True,
                help_text="Leave it empty, and the scorer never blocks.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0.0001),
                    django.core.validators.MaxValueValidator(1),
                ],
                verbose_name="block from this score",
            ),
        ),
        migrations.AddField(
            model_name="policy",
            name="review_score",
            field=models.FloatField(
                blank=True,
                help_text="Leave it empty to use the active version's own threshold.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0.0001),
                    django.core.validators.MaxValueValidator(1),
                ],
                verbose_name="review from this score",
            ),
        ),
        migrations.AddField(
            model_name="policy",
            name="reviews_high_scores",
            field=models.BooleanField(
                db_default=True,
                default=True,
                help_text="Even if no word hits. This and the rest apply while a scorer is active.",
                verbose_name="send high scores to review",
            ),
        ),
        migrations.AddField(
            model_name="policy",
            name="skip_score",
            field=models.FloatField(
                blank=True,
                help_text="Leave it empty to use the active version's own threshold.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0.0001),
                    django.core.validators.MaxValueValidator(1),
                ],
                verbose_name="skip review below this score",
            ),
        ),
        migrations.AddField(
            model_name="policy",
            name="skips_low_scores",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="The hits that call for review then pass. A blocked text stays blocked.",
                verbose_name="let low scores skip review",
            ),
        ),
        migrations.AddField(
            model_name="review",
            name="score",
            field=models.FloatField(blank=True, null=True, verbose_name="score"),
        ),
        migrations.AddField(
            model_name="review",
            name="score_spans",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="review",
            name="spot_check_rate",
            field=models.FloatField(blank=True, db_index=True, null=True),
        ),
    ]
