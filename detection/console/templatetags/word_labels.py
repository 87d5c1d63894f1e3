from django import template

from detection.console.labels import word_label

register = template.Library()
register.filter(word_label)
