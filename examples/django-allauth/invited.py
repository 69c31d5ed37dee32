from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialAccount, SocialLogin
from django.contrib.auth.models import User
from django.http import HttpRequest


class InvitedOnly(DefaultSocialAccountAdapter):
    def is_open_for_signup(
        self, request: HttpRequest, sociallogin: SocialLogin
    ) -> bool:
        return False


def invite(sub: str, email: str) -> None:
    user = User.objects.create_user(sub, email)
    SocialAccount.objects.create(user=user, provider="corp", uid=sub)
