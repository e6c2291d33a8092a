from django.urls import path

from rules import views
from rules.interpretations.views import interpretation_list, interpretation_new

urlpatterns = [
    path("rules/", views.rule_list, name="rule_list"),
    path("rules/interpretations/", interpretation_list, name="interpretations"),
    path("council/interpretations/<slug:rule_key>/new/", interpretation_new, name="interpretation_new"),
    path("council/interpretations/<slug:rule_key>/<int:number>/", interpretation_new, name="interpretation_replace"),
    path("rules/<slug:rule_key>/<slug:name>/", views.edition_detail, name="edition"),
    path("rules/<slug:rule_key>/<slug:name>.json", views.edition_file, name="edition_file"),
    path("council/editions/", views.edition_list, name="edition_list"),
    path("council/editions/from/<slug:rule_key>/<slug:name>/", views.edition_new, name="edition_new"),
    path("council/editions/<int:pk>/", views.edition_edit, name="edition_edit"),
    path("council/editions/<int:pk>/delete/", views.edition_discard, name="edition_discard"),
]
