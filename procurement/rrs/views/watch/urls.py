from django.urls import path

from procurement.rrs.views.watch import deployments, exposure, price_setters, registrations

urlpatterns = [
    path("", exposure.index, name="exposures"),
    path("exposure/new/", exposure.start, name="exposure_start"),
    path("exposure/<int:pk>/", exposure.detail, name="exposure"),
    path("price-setters/", price_setters.index, name="price_setters"),
    path("deployments/", deployments.index, name="deployments"),
    path("deployments/new/", deployments.record, name="deployment_record"),
    path("deployments/<int:pk>/", deployments.detail, name="deployment"),
    path("deployments/<int:pk>/correct/", deployments.correct, name="deployment_correct"),
    path("deployments/<int:pk>/telemetry/", deployments.upload, name="telemetry_upload"),
    path("deployments/<int:pk>/telemetry/<int:upload_pk>/", deployments.preview, name="telemetry_preview"),
    path("registrations/", registrations.index, name="registrations"),
    path("registrations/upload/", registrations.upload, name="registration_upload"),
    path("registrations/upload/<int:pk>/", registrations.preview, name="registration_preview"),
]
