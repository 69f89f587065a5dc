from django.urls import path, register_converter

from fleet.kinds import KINDS, Kind
from fleet.views import (
    attachments,
    blank_card,
    card_hints,
    claims,
    history,
    imports,
    lists,
    merging,
    missing_codes,
    office,
    records,
    search,
    treated_wagons,
)


class KindConverter:
    regex = "|".join(kind.route for kind in KINDS)

    def to_python(self, value: str) -> Kind:
        return next(kind for kind in KINDS if kind.route == value)

    def to_url(self, value: Kind | str) -> str:
        return value.route if isinstance(value, Kind) else value


register_converter(KindConverter, "kind")

urlpatterns = [
    path("records/<kind:kind>/", lists.record_list, name="list"),
    path("records/<kind:kind>/export.csv", lists.export_list, {"file_format": "csv"}, name="export-csv"),
    path("records/<kind:kind>/export.xlsx", lists.export_list, {"file_format": "xlsx"}, name="export-xlsx"),
    path("records/<kind:kind>/new/", records.add, name="add"),
    path("records/<kind:kind>/<int:pk>/", records.edit, name="record"),
    path("records/<kind:kind>/<int:pk>/delete/", records.delete, name="delete"),
    path("records/<kind:kind>/deleted/", history.deleted_page, name="deleted"),
    path("records/<kind:kind>/<int:pk>/history/", history.record_history, name="history"),
    path("records/<kind:kind>/<int:pk>/restore/", history.bring_back, name="restore"),
    path("records/wagons/<int:pk>/merge/", merging.merge_wagons_page, name="merge-wagons"),
    path("records/failure-cards/stops/", merging.merge_stops_page, name="merge-stops"),
    path("records/failure-cards/blank/", blank_card.blank_card, name="blank-card"),
    path("records/fault-codes/missing/", missing_codes.missing_codes_page, name="propose-components"),
    path("records/failure-cards/<int:pk>/claim/", claims.make_claim, name="make-claim"),
    path("records/claims/<int:pk>/act/", claims.document, {"name": "act"}, name="claim-act"),
    path("records/claims/<int:pk>/letter/", claims.document, {"name": "letter"}, name="claim-letter"),
    path("records/corrective-actions/<int:pk>/treated/", treated_wagons.treated_wagons_page, name="treated-wagons"),
    path("records/attachments/upload/", attachments.upload, name="attach"),
    path("records/attachments/<int:pk>/file/", attachments.download, name="attachment-file"),
    path("records/attachments/<int:pk>/preview/", attachments.download, {"preview": True}, name="attachment-preview"),
    path("changes/", history.actions_page, name="changes"),
    path("changes/<int:pk>/", history.action_page, name="action"),
    path("imports/", history.imports_page, name="imports"),
    path("imports/<int:pk>/undo/", history.undo_page, name="undo-import"),
    path("search/", search.search, name="search"),
    path("card-hints/", card_hints.card_hints, name="card-hints"),
    path("import/", imports.import_page, name="import"),
    path("import/faults/", imports.faults_file, name="import-faults"),
    path("import/progress/", imports.progress, name="import-progress"),
    path("import/templates/<kind:kind>/", imports.template_file, name="import-template"),
    path("settings/", office.settings_page, name="settings"),
    path("settings/remove-demo/", office.remove_demo, name="remove-demo"),
]
