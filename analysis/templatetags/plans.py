from django import template

from analysis.charts.spares import two_cases

register = template.Library()
register.filter(two_cases)
