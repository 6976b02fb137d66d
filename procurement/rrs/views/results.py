from procurement.rrs.views.days import day_list as clearing_detail
from procurement.rrs.views.days import day_list as hour_detail

__all__ = ["clearing_detail", "hour_detail"]
