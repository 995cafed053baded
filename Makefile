SHELL := bash
LINT_VERSION := v2.15.0
export PATH := $(CURDIR)/.toolchain/bin:$(PATH)

.PHONY: build demo test test-interop lint fuzz clean

build:
	@.ci/setup build
	@test -e bin/hinomi || echo "Building. The first build compiles Fyne and SQLite, and takes several minutes."
	go build -o bin/ ./...

demo:
	@.ci/setup demo
	@$(MAKE) --no-print-directory build
	@if [ -n "$$DISPLAY" ]; then bin/hinomi demo; else \
		echo "There is no display, so both sides of the call are played under Xvfb."; \
		bin/hinomi demo --auto --screenshot demo.png; fi

test:
	@.ci/setup test
	@echo "Testing. The first run compiles with the race detector, and takes several minutes."
	go test -race -timeout 30m ./...

test-interop:
	@.ci/setup interop
	go test -race -timeout 30m -tags interop -run 'ActiveMQ' ./internal/drillserver

lint:
	@.ci/setup build
	go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION) run ./...

FUZZTIME ?= 1m
fuzz:
	go test ./session/wire -run '^$$' -fuzz FuzzParse -fuzztime $(FUZZTIME)
	go test ./session/wire -run '^$$' -fuzz FuzzRuby -fuzztime $(FUZZTIME)
	go test ./internal/stomp -run '^$$' -fuzz FuzzFrame -fuzztime $(FUZZTIME)

clean:
	rm -rf bin demo.png
