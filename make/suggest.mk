# torch takes gigabytes, so its environment lives outside the checkout and serves every clone.
SUGGEST_VENV ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/wordguard/suggest-venv

.PHONY: install-suggest test-suggest

# This environment holds only dependencies, and is touched again only when their list changes.
install-suggest:
	@test -x $(SUGGEST_VENV)/bin/python || $(PYTHON) -m venv $(SUGGEST_VENV)
	@$(PYTHON) -c 'import tomllib; project = tomllib.load(open("pyproject.toml", "rb"))["project"]; extras = project["optional-dependencies"]; print(*project["dependencies"], *extras["suggest"], *extras["mysql"], "pytest", "pytest-django", sep="\n")' > $(SUGGEST_VENV)/wanted.txt
	@cat requirements.txt >> $(SUGGEST_VENV)/wanted.txt
	cmp -s $(SUGGEST_VENV)/wanted.txt $(SUGGEST_VENV)/installed.txt || \
		$(SUGGEST_VENV)/bin/python -m pip install --quiet --disable-pip-version-check \
			--requirement $(SUGGEST_VENV)/wanted.txt
	@cp $(SUGGEST_VENV)/wanted.txt $(SUGGEST_VENV)/installed.txt

# `install` compiles the engine in place.
test-suggest: install install-suggest
	$(SUGGEST_VENV)/bin/python -m pytest tests/suggest_model $(ARGS)
