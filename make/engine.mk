.PHONY: fuzz

FUZZ = .cache/fuzz
FUZZ_ROUNDS ?= 1000

# In a copy, so that the checked build never replaces the fast one.
fuzz: install-dev
	rm -rf $(FUZZ) && mkdir -p $(FUZZ)
	tar --exclude '*.so' -c build_engine.py pyproject.toml README.md detection lexicon wordguard tests | tar -x -C $(FUZZ)
	cd $(FUZZ) && WORDGUARD_CHECK_BOUNDS=1 $(abspath $(BIN))/python build_engine.py
	cd $(FUZZ) && CI=true FUZZ_ROUNDS=$(FUZZ_ROUNDS) $(abspath $(BIN))/python -m pytest tests/engine --quiet \
		-k 'not interpreted' -W error::pytest.PytestUnraisableExceptionWarning
