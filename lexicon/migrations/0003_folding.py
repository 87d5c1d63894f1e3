from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("lexicon", "0002_counter_lock_holder"),
    ]

    operations = [
        migrations.CreateModel(
            name="Folding",
            fields=[
                ("fingerprint", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("complete", models.BooleanField(default=False)),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.RemoveConstraint(
            model_name="word",
            name="word_unique_in_list",
        ),
        migrations.AddIndex(
            model_name="word",
            index=models.Index(fields=["key", "list"], name="word_key_in_list"),
        ),
    ]
