from django.urls import path

from procurement.ers.views import inputs, ledger, offers, results, term_steps, terms, years

app_name = "ers"
urlpatterns = [
    path("years/", years.year_list, name="years"),
    path("years/new/", years.year_create, name="year_create"),
    path("years/<int:pk>/", years.year_detail, name="year"),
    path("years/<int:pk>/caps/", inputs.year_caps, name="year_caps"),
    path("years/<int:pk>/weights/", inputs.weights, name="weights"),
    path("years/<int:pk>/allocate/", years.allocate, name="allocate"),
    path("years/<int:pk>/release/", years.release, name="release"),
    path("years/<int:pk>/close/", years.close_year, name="close_year"),
    path("terms/", terms.term_list, name="terms"),
    path("terms/<int:pk>/", terms.term_detail, name="term"),
    path("terms/<int:pk>/caps/", inputs.term_caps, name="term_caps"),
    path("terms/<int:pk>/caps/refresh/", inputs.refresh_caps, name="refresh_caps"),
    path("terms/<int:pk>/caps/means/", inputs.typed_means, name="typed_means"),
    path("terms/<int:pk>/announce/", term_steps.announce, name="announce"),
    path("terms/<int:pk>/open/", term_steps.open_window, name="open"),
    path("terms/<int:pk>/extend/", term_steps.extend, name="extend"),
    path("terms/<int:pk>/close/", term_steps.close_window, name="close"),
    path("terms/<int:pk>/rerun/", term_steps.rerun, name="rerun"),
    path("terms/<int:pk>/clear/", term_steps.clear, name="clear"),
    path("terms/<int:pk>/carry/", term_steps.carry, name="carry"),
    path("clearings/<int:pk>/", results.clearing_detail, name="clearing"),
    path("clearings/<int:pk>/publish/", results.publish, name="publish"),
    path("results/<int:pk>/", results.period_result, name="period_result"),
    path("years/<int:pk>/money/", ledger.year_money, name="year_money"),
    path("ledger/", ledger.entry_list, name="ledger"),
    path("postings/<int:pk>/", ledger.posting_detail, name="posting"),
    path("terms/<int:pk>/offers/", offers.offer_form, name="offer_form"),
    path("terms/<int:pk>/offers/workbook/", offers.offer_workbook, name="offer_workbook"),
    path("terms/<int:pk>/offers/upload/", offers.offer_upload, name="offer_upload"),
    path("terms/<int:pk>/offers/withdraw/", offers.offer_withdraw, name="offer_withdraw"),
]
