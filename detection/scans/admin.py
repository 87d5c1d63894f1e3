from django.utils.translation import gettext_lazy as _

from lexicon.navigation import add_page

add_page(
    section="moderation",
    title=_("Bulk scans"),
    url_name="scans:list",
    permission="scans.view_scan",
    order=60,
)
