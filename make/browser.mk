.PHONY: test-browser screenshots

# Needs Chromium: on the PATH, or named in CHROMIUM. Without one it fails.
test-browser: install-dev
	$(BIN)/python -m pytest tests/browser $(ARGS)

# Every page of the console, light and dark, in both languages.
screenshots: install-dev
	SCREENSHOTS=.cache/screenshots $(BIN)/python -m pytest tests/browser/test_every_page.py
