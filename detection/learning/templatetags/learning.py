from django import template

from detection.learning.report import percent

register = template.Library()
register.filter(percent)
