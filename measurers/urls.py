from django.urls import path

from measurers.pontoon.views import pontoon
from measurers.views import reports, sheet, visits, worksheets

urlpatterns = [
    path("measuring/", visits.home, name="measurer_home"),
    path("measuring/new/<slug:rule_key>/", visits.measure_new, name="measure_new"),
    path("measuring/requests/<int:pk>/measure/", visits.measure, name="visit_measure"),
    path("measuring/requests/<int:pk>/close/", visits.close, name="visit_close"),
    path("boats/<uuid:boat_id>/measurer/<slug:rule_key>/", visits.ask, name="visit_ask"),
    path("declarations/<uuid:pk>/hand-over/", visits.hand_over, name="hand_over"),
    path("declarations/<uuid:pk>/worksheet/", worksheets.attach_to_declaration, name="declaration_worksheet"),
    path("certificates/<slug:number>/inspect/", sheet.start, name="inspection_start"),
    path("certificates/<slug:number>/blank-sheet/", sheet.blank_sheet, name="blank_sheet"),
    path("inspections/", pontoon, name="pontoon"),
    path("inspections/worker.js", sheet.service_worker, name="sheet_worker"),
    path("inspections/<uuid:pk>/", reports.inspection_page, name="inspection"),
    path("inspections/<uuid:pk>/save/", sheet.save, name="inspection_save"),
    path("inspections/<uuid:pk>/discard/", sheet.discard, name="inspection_discard"),
    path("inspections/<uuid:pk>/photo/", sheet.photo_add, name="photo_add"),
    path("inspections/<uuid:pk>/worksheet/", worksheets.attach_to_inspection, name="inspection_worksheet"),
    path("inspections/<uuid:pk>/report.pdf", reports.pdf, name="report_pdf"),
    path("inspections/<uuid:pk>/correct/", reports.correct, name="inspection_correct"),
    path("inspections/<uuid:pk>/reply/", reports.reply, name="report_reply"),
    path("inspections/photos/<uuid:pk>/", sheet.photo_file, name="photo"),
    path("inspections/photos/<uuid:pk>/remove/", sheet.photo_remove, name="photo_remove"),
    path("worksheets/", worksheets.index, name="worksheets"),
    path("worksheets/<uuid:pk>/", worksheets.detail, name="worksheet"),
    path("worksheets/<uuid:pk>/describe/", worksheets.describe, name="worksheet_describe"),
    path("worksheets/<uuid:pk>/delete/", worksheets.delete, name="worksheet_delete"),
    path("worksheets/<uuid:pk>/add/<slug:kind>/", worksheets.part, name="part_add"),
    path("worksheets/<uuid:pk>/parts/<int:index>/", worksheets.part, name="part_edit"),
    path("worksheets/<uuid:pk>/parts/<int:index>/remove/<int:revision>/", worksheets.part_remove, name="part_remove"),
    path("council/inspections/", reports.council_inspections, name="council_inspections"),
    path("council/inspections/<uuid:pk>/", reports.rule_on, name="report_rule"),
    path("council/tolerances/<slug:rule_key>/", reports.tolerances_page, name="tolerances"),
]
