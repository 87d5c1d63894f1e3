.PHONY: install-cluster cluster test-cluster bench-cluster

install-cluster: install-dev $(VENV)/installed-mysql $(VENV)/installed-rocketmq
	WORDGUARD_DATA_DIR=.cache/install-data $(BIN)/wordguard install_rocketmq

cluster: install-cluster
	$(BIN)/python -m tests.cluster

test-cluster: install-cluster
	$(BIN)/python -m tests.cluster.on_mysql --numprocesses auto --dist loadfile
	$(BIN)/python -m pytest tests/cluster $(ARGS)

bench-cluster: install-cluster
	$(BIN)/python -m benchmarks.propagation $(ARGS)
