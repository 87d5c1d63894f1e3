# LiteLLM pins its own dependencies and takes 700 MB, so its environment lives outside the checkout.
GATEWAYS_VENV ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/wordguard/litellm-venv
GATEWAYS_PACKAGES = 'litellm[proxy]==1.108.22' langchain==1.7.1 langchain-openai==1.8.11

.PHONY: install-gateways test-gateways

install-gateways: install-dev
	@test -x $(GATEWAYS_VENV)/bin/python || $(PYTHON) -m venv --without-pip $(GATEWAYS_VENV)
	$(BIN)/uv pip install --quiet --python $(GATEWAYS_VENV)/bin/python $(GATEWAYS_PACKAGES)

# The recipes of docs/integrations.md, with the real LiteLLM proxy and LangChain and a mock model.
test-gateways: install-gateways
	GATEWAYS_VENV=$(GATEWAYS_VENV) $(BIN)/python -m pytest tests/gateways $(ARGS)
