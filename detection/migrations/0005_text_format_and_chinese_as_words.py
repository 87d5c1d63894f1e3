from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("detection", "0004_receipt"),
    ]

    operations = [
        migrations.AddField(
            model_name="policy",
            name="chinese_as_words",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="大麻 then does not hit in 大麻烦. Fewer false hits, but a few more misses.",
                verbose_name="match Chinese only as whole words",
            ),
        ),
        migrations.AddField(
            model_name="policy",
            name="text_format",
            field=models.CharField(
                choices=[("text", "Plain text"), ("html", "HTML")],
                db_default="text",
                default="text",
                help_text="For requests that name no format. HTML is checked as a browser would show it, and is not made safe to display.",
                max_length=8,
                verbose_name="format of texts",
            ),
        ),
        migrations.AddField(
            model_name="review",
            name="text_format",
            field=models.CharField(
                choices=[("text", "Plain text"), ("html", "HTML")],
                db_default="text",
                default="text",
                max_length=8,
                verbose_name="format",
            ),
        ),
    ]
