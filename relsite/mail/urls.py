from django.urls import path

from relsite.mail import views

urlpatterns = [
    path("settings/mail/", views.mail_settings, name="mail-settings"),
    path("notifications/", views.notifications, name="notifications"),
]
