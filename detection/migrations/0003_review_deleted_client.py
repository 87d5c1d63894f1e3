from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("detection", "0002_client_bursts"),
    ]

    operations = [
        migrations.AddField(
            model_name="review",
            name="deleted_client_id",
            field=models.BigIntegerField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="review",
            name="deleted_client_name",
            field=models.CharField(editable=False, max_length=100, null=True),
        ),
    ]
