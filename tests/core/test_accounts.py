from ercotas.core import first_admin
from ercotas.core.models import User

FORM = {"username": "first", "password1": "a long enough phrase", "password2": "a long enough phrase"}


def test_an_empty_installation_leads_to_creating_the_first_admin(db, client):
    assert "set-up link" in client.get("/", follow=True).text
    link = first_admin.setup_path()
    assert "Create a budget year" in client.post(link, FORM, follow=True).text
    assert User.objects.get().can_manage
    assert (first_admin.setup_path(), client.get(link).status_code) == (None, 404)


def test_the_first_admin_needs_the_printed_link(db, client):
    client.post("/first-admin/?token=guess", FORM)
    assert not User.objects.exists()


def test_five_wrong_passwords_lock_the_login(client, staff):
    for _ in range(5):
        client.post("/login/", {"username": "staff", "password": "wrong"})
    assert "locked" in client.post("/login/", {"username": "staff", "password": "pw"}).text
