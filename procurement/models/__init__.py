from procurement.models.providers import Membership, Provider, Resource
from procurement.models.windows import Submission, Window

__all__ = ["Membership", "Provider", "Resource", "Submission", "Window"]
