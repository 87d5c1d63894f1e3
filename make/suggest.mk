# torch takes gigabytes, so its environment lives outside the checkout and serves every clone.
SUGGEST_VENV ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/wordguard/suggest-venv

.PHONY: test-suggest

# `install` compiles the engine in place. The other environment holds only dependencies, and is
# touched again only when their list changes.
test-suggest: install
	@test -x $(SUGGEST_VENV)/bin/python || $(PYTHON) -m venv $(SUGGEST_VENV)
	@$(BIN)/python -c 'import tomllib; project = tomllib.load(open("pyproject.toml", "rb"))["project"]; extras = project["optional-dependencies"]; print(*project["dependencies"], *extras["suggest"], *extras["mysql"], "pytest", "pytest-django", sep="\n")' > $(SUGGEST_VENV)/wanted.txt
	@cat requirements.txt >> $(SUGGEST_VENV)/wanted.txt
	cmp -s $(SUGGEST_VENV)/wanted.txt $(SUGGEST_VENV)/installed.txt || \
		$(SUGGEST_VENV)/bin/python -m pip install --quiet --disable-pip-version-check \
			--requirement $(SUGGEST_VENV)/wanted.txt
	@cp $(SUGGEST_VENV)/wanted.txt $(SUGGEST_VENV)/installed.txt
	$(SUGGEST_VENV)/bin/python -m pytest tests/suggest_model $(ARGS)
