from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("scans", "0001_initial")]

    operations = [
        migrations.AddField(
            "scan", "attempt", models.PositiveSmallIntegerField(db_default=0, default=0)
        ),
    ]
