"""A migration operation. Released migrations import it, so it keeps its name and place."""

from collections.abc import Sequence
from typing import Any

from django.db.migrations import CreateModel
from django.db.migrations.operations.base import Operation
from django.db.migrations.state import ProjectState


class CreateModels(Operation):
    """Several `CreateModel`s. Django would rebuild every related model after each, which takes seconds."""

    serialization_expand_args = ["operations"]

    def __init__(self, operations: Sequence[CreateModel]) -> None:
        self.operations = operations

    def describe(self) -> str:
        return f"Create models {', '.join(operation.name for operation in self.operations)}"

    def state_forwards(self, app_label: str, state: ProjectState) -> None:
        vars(state).pop("apps", None)  # rebuilt once, when it is next needed
        for operation in self.operations:
            operation.state_forwards(app_label, state)

    def database_forwards(self, *args: Any) -> None:
        for operation in self.operations:
            operation.database_forwards(*args)

    def database_backwards(self, *args: Any) -> None:
        for operation in reversed(self.operations):
            operation.database_backwards(*args)
