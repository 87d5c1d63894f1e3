from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("lexicon", "0004_word_and_wildcard"),
    ]

    operations = [
        migrations.AddField(
            model_name="word",
            name="replacement",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Written in place of the word in the masked text. Leave it empty to mask.",
                max_length=100,
                verbose_name="replacement",
            ),
        ),
        migrations.AddField(
            model_name="wordlist",
            name="trial",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="A list on trial is matched against live traffic, but changes no answer.",
                verbose_name="on trial",
            ),
        ),
    ]
