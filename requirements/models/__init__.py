from requirements.models.inputs import (
    Cps1Score,
    EarlierRequirement,
    ExhaustionRate,
    InstalledWind,
    LargestUnit,
    ReserveAmount,
    WindFactor,
)
from requirements.models.methods import Method
from requirements.models.plans import Override, Plan, Service

__all__ = [
    "Cps1Score",
    "EarlierRequirement",
    "ExhaustionRate",
    "InstalledWind",
    "LargestUnit",
    "Method",
    "Override",
    "Plan",
    "ReserveAmount",
    "Service",
    "WindFactor",
]
