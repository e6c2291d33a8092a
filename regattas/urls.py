from django.urls import path

from regattas import views

urlpatterns = [
    path("regattas/", views.index, name="regattas"),
    path("regattas/<uuid:pk>/", views.detail, name="regatta"),
    path("regattas/<uuid:pk>/edit/", views.edit, name="regatta_edit"),
    path("regattas/<uuid:pk>/delete/", views.delete, name="regatta_delete"),
    path("regattas/<uuid:pk>/entries/", views.entrants_add, name="entrants_add"),
    path("regattas/<uuid:pk>/freeze/", views.freeze, name="ratings_freeze"),
    path("regattas/<uuid:pk>/ratings/", views.rating_list, name="rating_list"),
    path("regattas/<uuid:pk>/<slug:program>.csv", views.export, name="scoring_export"),
    path("regattas/<uuid:pk>/races/add/", views.race_add, name="race_add"),
    path("regattas/entries/<int:pk>/settle/", views.entrant_settle, name="entrant_settle"),
    path("regattas/entries/<int:pk>/remove/", views.entrant_remove, name="entrant_remove"),
    path("regattas/entries/<int:pk>/refreeze/", views.entrant_refreeze, name="entrant_refreeze"),
    path("races/<uuid:pk>/", views.race_results, name="results"),
    path("races/<uuid:pk>/edit/", views.race_edit, name="race_edit"),
    path("races/<uuid:pk>/times/", views.times, name="race_times"),
    path("races/<uuid:pk>/delete/", views.race_delete, name="race_delete"),
]
