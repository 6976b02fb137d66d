from django.urls import include, path

from procurement.rrs.views import bids, day_steps, days, defaults, results, shares, statements, studies

app_name = "rrs"
urlpatterns = [
    path("days/<int:pk>/bids/", bids.bid_form, name="bid_form"),
    path("days/<int:pk>/bids/upload/", bids.bid_upload, name="bid_upload"),
    path("days/<int:pk>/bids/workbook/", bids.bid_workbook, name="bid_workbook"),
    path("days/<int:pk>/bids/withdraw/", bids.bid_withdraw, name="bid_withdraw"),
    path("statements/", statements.statement_list, name="statements"),
    path("statements/<int:pk>/", statements.statement_detail, name="statement"),
    path("statements/days/<int:pk>/", statements.day_money, name="day_money"),
    path("statements/days/<int:pk>/default/", defaults.record_default, name="record_default"),
    path("statements/days/<int:pk>/adjust/", defaults.run_adjustment, name="run_adjustment"),
    path("statements/days/<int:pk>/uplift/", defaults.uplift, name="uplift"),
    path("statements/defaults/<int:pk>/withdraw/", defaults.withdraw_default, name="withdraw_default"),
    path("statements/adjustments/<int:pk>/", defaults.adjustment_detail, name="adjustment"),
    path("statements/adjustments/<int:pk>/publish/", defaults.publish_adjustment, name="publish_adjustment"),
    path("statements/shares/", shares.share_list, name="shares"),
    path("statements/shares/<int:pk>/", shares.share_set, name="share_set"),
    path("statements/shares/edit/", shares.share_edit, name="share_edit"),
    path("statements/shares/upload/", shares.share_upload, name="share_upload"),
    path("days/", days.day_list, name="days"),
    path("days/<int:pk>/", days.day_detail, name="day"),
    path("days/add/", day_steps.add, name="day_add"),
    path("days/study/", studies.upload, name="study_upload"),
    path("days/<int:pk>/clear-again/", studies.clear_again, name="study_clear"),
    path("days/<int:pk>/open/", day_steps.open_window, name="open"),
    path("days/<int:pk>/extend/", day_steps.extend, name="extend"),
    path("days/<int:pk>/close/", day_steps.close_window, name="close"),
    path("days/<int:pk>/plan/", day_steps.take_plan, name="take_plan"),
    path("days/<int:pk>/clear/", day_steps.clear, name="clear"),
    path("days/results/<int:pk>/publish/", results.publish, name="publish"),
    path("days/results/<int:pk>/", results.clearing_detail, name="clearing"),
    path("days/hours/<int:pk>/", results.hour_detail, name="hour"),
    path("watch/", include("procurement.rrs.views.watch.urls")),
]
