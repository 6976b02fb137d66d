from ercotas.core.models.installation import Installation
from ercotas.core.models.notices import Notice
from ercotas.core.models.runs import Run, Upload
from ercotas.core.models.users import Role, User

__all__ = ["Installation", "Notice", "Role", "Run", "Upload", "User"]
