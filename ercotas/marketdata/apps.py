from django.apps import AppConfig


class MarketDataConfig(AppConfig):
    name = "ercotas.marketdata"
    label = "marketdata"
    verbose_name = "Market data"
