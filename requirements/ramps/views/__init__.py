from django.urls import reverse


def crumbs() -> list[tuple[str, str]]:
    return [("Ramp studies", reverse("ramps:index"))]
