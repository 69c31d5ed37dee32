from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.urls import include, path


def home(request: HttpRequest) -> HttpResponse:
    user = request.user
    text = "Nobody is here."
    if isinstance(user, User):
        text = f"Signed in as {user.email}, account {user.pk}"
    return HttpResponse(text, content_type="text/plain; charset=utf-8")


urlpatterns = [path("", home), path("accounts/", include("allauth.urls"))]
