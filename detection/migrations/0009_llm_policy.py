from typing import Any

from django.db import migrations, models


def mark_built_in(apps: Any, schema_editor: Any) -> None:
    policies = apps.get_model("detection", "Policy").objects.using(schema_editor.connection.alias)
    policies.filter(name__in=["default", "nickname"]).update(built_in=True)


class Migration(migrations.Migration):
    dependencies = [
        ("detection", "0008_scores"),
    ]

    operations = [
        migrations.AddField(
            model_name="policy",
            name="built_in",
            field=models.BooleanField(db_default=False, default=False, editable=False),
        ),
        migrations.AddField(
            model_name="policy",
            name="privacy_detectors",
            field=models.JSONField(
                blank=True, default=list, null=True, verbose_name="personal data"
            ),
        ),
        migrations.AddField(
            model_name="policy",
            name="refusal",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="What Dify and LiteLLM say in place of a refused text. Leave it empty for a standard sentence, in Chinese or English to suit the text.",
                max_length=255,
                verbose_name="refusal in a chat",
            ),
        ),
        migrations.RunPython(mark_built_in, migrations.RunPython.noop),
    ]
