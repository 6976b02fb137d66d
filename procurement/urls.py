from django.urls import path

from procurement.views import receipts, resources

app_name = "procurement"
urlpatterns = [
    path("receipts/", receipts.receipt_list, name="receipts"),
    path("receipts/<int:pk>/", receipts.receipt_detail, name="receipt"),
    path("receipts/<int:pk>/download/", receipts.receipt_download, name="receipt_download"),
    path("resources/", resources.resource_list, name="resources"),
    path("resources/add/", resources.resource_add, name="resource_add"),
    path("resources/import/", resources.resource_import, name="resource_import"),
    path("resources/<int:pk>/", resources.resource_edit, name="resource_edit"),
]
