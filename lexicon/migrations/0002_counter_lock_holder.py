from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("lexicon", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="counter",
            name="locked_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="counter",
            name="locked_by",
            field=models.CharField(db_default="", default="", max_length=255),
        ),
    ]
