from django.contrib.auth.views import LogoutView
from django.urls import include, path

from relsite.accounts import administration, views

urlpatterns = [
    path("setup/", views.setup, name="setup"),
    path("login/", views.LoginView.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("password/", views.PasswordChangeView.as_view(), name="password"),
    path("settings/users/", administration.users, name="users"),
    path("settings/users/new/", administration.user_form, name="add-user"),
    path("settings/users/<int:pk>/", administration.user_form, name="user"),
    path("settings/users/<int:pk>/unlock/", administration.unlock, name="unlock-user"),
    path("settings/tokens/", administration.tokens, name="tokens"),
    path("settings/tokens/<int:pk>/revoke/", administration.revoke, name="revoke-token"),
    path("", include("relsite.mail.urls")),
]
