from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("lexicon", "0003_folding"),
    ]

    operations = [
        migrations.AlterField(
            model_name="word",
            name="match",
            field=models.CharField(
                choices=[
                    ("auto", "Automatic"),
                    ("word", "Whole Chinese word"),
                    ("anywhere", "Also inside longer words"),
                    ("exact", "Exact"),
                    ("wildcard", "Wildcard"),
                    ("combo", "Combination"),
                    ("regex", "Regular expression"),
                ],
                default="auto",
                help_text="A whole Chinese word hits only where it stands as a word: 大麻, but not in 大麻烦. In a wildcard, * is any letters in one word, or up to five Chinese characters: scam*, 代*发票. A combination joins its parts with & and alternatives with |.",
                max_length=8,
                verbose_name="match",
            ),
        ),
    ]
