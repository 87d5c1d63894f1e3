from wordguard.formats.en.formats import DATE_FORMAT, DATETIME_FORMAT, TIME_FORMAT  # noqa: F401
