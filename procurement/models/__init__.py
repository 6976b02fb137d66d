from procurement.models.providers import Membership, Provider, Resource
from procurement.models.reminders import Reminder
from procurement.models.windows import Submission, Window

__all__ = ["Membership", "Provider", "Reminder", "Resource", "Submission", "Window"]
