from django.urls import path

from boats.guided.measuring_list import measuring_list
from boats.letters.views import letters
from boats.thread.views import thread
from boats.views import files, owners, series, wizard

urlpatterns = [
    path("declarations/<uuid:pk>/step/<slug:key>/", wizard.section_step, name="declaration_step"),
    path("declarations/<uuid:pk>/series/", wizard.series_step, name="declaration_series"),
    path("declarations/<uuid:pk>/sails/", wizard.sails_step, name="declaration_sails"),
    path("declarations/<uuid:pk>/sails/add/<slug:kind>/", wizard.sail_form, name="sail_add"),
    path("declarations/<uuid:pk>/sails/<int:index>/", wizard.sail_form, name="sail_edit"),
    path("declarations/<uuid:pk>/sails/<int:index>/remove/<int:revision>/", wizard.sail_remove, name="sail_remove"),
    path("declarations/<uuid:pk>/documents/", wizard.documents_step, name="declaration_documents"),
    path("declarations/<uuid:pk>/reopen/", wizard.reopen, name="declaration_reopen"),
    path("declarations/<uuid:pk>/withdraw/", wizard.withdraw, name="declaration_withdraw"),
    path("my/boats/<uuid:boat_id>/files/add/", files.add, name="attachment_add"),
    path("my/boats/<uuid:boat_id>/accept/", owners.invitation_accept, name="invitation_accept"),
    path("my/boats/<uuid:boat_id>/invite/", owners.invitation_resend, name="invitation_resend"),
    path("my/boats/<uuid:boat_id>/representative/", owners.representative, name="representative"),
    path("my/boats/<uuid:boat_id>/resign/", owners.resign, name="representative_resign"),
    path("my/boats/<uuid:boat_id>/messages/", thread, name="thread"),
    path("council/letters/", letters, name="letters"),
    path("what-to-measure/", measuring_list, name="measuring_list"),
    path("files/<uuid:pk>/", files.private_file, name="attachment"),
    path("files/<uuid:pk>/remove/", files.remove, name="attachment_remove"),
    path("files/<uuid:pk>/show/", files.show, name="attachment_show"),
    path("boats/<uuid:boat_id>/photos/<uuid:pk>/", files.public_photo, name="public_photo"),
    path("boats/<uuid:boat_id>/claim/", owners.claim, name="claim"),
    path("series/", series.series_list, name="series_list"),
    path("series/ask/", series.series_ask, name="series_ask"),
    path("council/series/<slug:rule_key>/add/", series.series_edit, name="series_add"),
    path("council/series/<slug:rule_key>/<int:pk>/", series.series_edit, name="series_edit"),
    path("council/rulings/<int:pk>/", series.series_rule, name="series_rule"),
]
