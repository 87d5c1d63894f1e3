from django.urls import path

from detection.console.views import deciding, false_hits, home, preview, queue, trying

app_name = "console"

urlpatterns = [
    path("admin/", home.page, name="home"),
    path("admin/try/", trying.page, name="try"),
    path("admin/try/check/", trying.check, name="try-check"),
    path("admin/try/add/", trying.add_selection, name="try-add"),
    path("admin/queue/", queue.page, name="queue"),
    path("admin/queue/more/", queue.more, name="queue-more"),
    path("admin/queue/decide/", deciding.decide, name="queue-decide"),
    path("admin/queue/undo/", deciding.undo, name="queue-undo"),
    path("admin/queue/sync/", deciding.sync, name="queue-sync"),
    path("admin/queue/decide-text/", deciding.decide_on_page, name="text-decide"),
    path("admin/queue/false-hit/", false_hits.report, name="false-hit"),
    path("admin/proposed-phrase/", false_hits.resolve_proposal, name="proposed-phrase"),
    path("admin/word-preview/", preview.stored_hits, name="word-preview"),
]
