from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("imports", "0001_initial")]

    operations = [
        migrations.AddField(
            "wordimport", "attempt", models.PositiveSmallIntegerField(db_default=0, default=0)
        ),
    ]
