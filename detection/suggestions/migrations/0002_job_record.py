import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("suggestions", "0001_initial")]

    operations = [
        # The field gets a new name. Its column keeps the old one, which older servers use.
        migrations.AlterField(
            "search",
            "alive_at",
            models.DateTimeField(db_column="alive_at", default=django.utils.timezone.now),
        ),
        migrations.RenameField("search", "alive_at", "touched_at"),
        migrations.AlterField(
            "search", "attempt", models.PositiveSmallIntegerField(db_default=0, default=0)
        ),
        migrations.AlterField("search", "language", models.CharField(max_length=16)),
    ]
