from collections.abc import Sequence

from django.db import Error, connection
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache

from ercotas.core import pages
from ercotas.core.access import Request, for_everyone
from ercotas.core.todos import TodoSource


@for_everyone
def home(request: Request, sources: Sequence[TodoSource]) -> HttpResponse:
    todos = [todo for source in sources for todo in source(request.user)]
    todos.sort(key=lambda todo: todo.due_at.timestamp() if todo.due_at else float("inf"))
    return pages.page(
        request,
        "core/home.html",
        title="What needs doing",
        todos=todos,
        notices=request.user.notices.all()[:5],
    )


@never_cache
def healthz(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return HttpResponse("The database does not answer.\n", content_type="text/plain", status=503)
    return HttpResponse("ok\n", content_type="text/plain")
