from django.urls import path

from accounts.offline.views import service_worker
from regattas import views
from regattas.changes import views as changes
from regattas.entries import views as entries
from regattas.organisers import views as organisers
from regattas.overall import views as overall
from regattas.recognition import views as recognition
from regattas.timing import views as timing

urlpatterns = [
    path("regattas/", views.index, name="regattas"),
    path("regattas/<uuid:pk>/", views.detail, name="regatta"),
    path("regattas/<uuid:pk>/edit/", views.edit, name="regatta_edit"),
    path("regattas/<uuid:pk>/delete/", views.delete, name="regatta_delete"),
    path("regattas/<uuid:pk>/entries/", views.entrants_add, name="entrants_add"),
    path("regattas/<uuid:pk>/freeze/", views.freeze, name="ratings_freeze"),
    path("regattas/<uuid:pk>/ratings/", views.rating_list, name="rating_list"),
    path("regattas/<uuid:pk>/organisers/", organisers.organisers, name="organisers"),
    path("regattas/invitations/<int:pk>/", organisers.answer, name="organiser_answer"),
    path("regattas/<uuid:pk>/entries/undo/", entries.list_undo, name="list_undo"),
    path("regattas/<uuid:pk>/fleets/", entries.fleets_make, name="fleets_make"),
    path("regattas/<uuid:pk>/results/", overall.overall, name="overall"),
    path("regattas/<uuid:pk>/results/overall.<slug:kind>", overall.overall_file, name="overall_file"),
    path("regattas/<uuid:pk>/results/final/", overall.declare_final, name="results_final"),
    path("regattas/entries/<int:pk>/", entries.entrant_edit, name="entrant_edit"),
    path("races/<uuid:pk>/line/", timing.finish_line, name="finish_line"),
    path("races/worker.js", service_worker, name="race_worker"),
    path("regattas/<uuid:pk>/<slug:program>.csv", views.export, name="scoring_export"),
    path("regattas/<uuid:pk>/races/add/", views.race_add, name="race_add"),
    path("regattas/entries/<int:pk>/settle/", views.entrant_settle, name="entrant_settle"),
    path("regattas/entries/<int:pk>/remove/", views.entrant_remove, name="entrant_remove"),
    path("regattas/entries/<int:pk>/refreeze/", views.entrant_refreeze, name="entrant_refreeze"),
    path("races/<uuid:pk>/", views.race_results, name="results"),
    path("races/<uuid:pk>/edit/", views.race_edit, name="race_edit"),
    path("races/<uuid:pk>/times/", views.times, name="race_times"),
    path("races/<uuid:pk>/abandon/", views.race_abandon, name="race_abandon"),
    path("regattas/<uuid:pk>/changes/<int:number>/undo/", changes.change_undo, name="change_undo"),
    path("races/<uuid:pk>/delete/", views.race_delete, name="race_delete"),
    path("council/regattas/", recognition.council_regattas, name="council_regattas"),
    path("council/regattas/<uuid:pk>/recognise/", recognition.recognise, name="regatta_recognise"),
    path("council/regattas/<uuid:pk>/withdraw/", recognition.withdraw, name="recognition_withdraw"),
]
