from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("detection", "0006_sample_and_excluded_lists"),
    ]

    operations = [
        migrations.AlterField(
            model_name="dailycount",
            name="kind",
            field=models.CharField(
                choices=[
                    ("action", "Action"),
                    ("category", "Category"),
                    ("word", "Word"),
                    ("sound", "Sound"),
                    ("client", "Client"),
                ],
                max_length=8,
            ),
        ),
    ]
