SHELL := bash
LINT_VERSION := v2.15.0
BENCH ?= Window|Ringing|Restart
FUZZTIME ?= 1m
export PATH := $(CURDIR)/.toolchain/bin:$(PATH)

.PHONY: build demo test test-interop faults bench soak lint fuzz clean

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

# The faults that "make test" runs a few of, at their full counts.
faults: build
	@.ci/setup test
	go test ./internal/simulation -count 1 -v -calls 10000
	go test ./cmd/hinomi -count 1 -timeout 30m -v -run Kills -kills 200 -program $(CURDIR)/bin/hinomi

bench: build
	@.ci/setup test
	go build -tags bench -o bin/bare ./ui/internal/bare
	go test ./cmd/hinomi -timeout 30m -run '^$$' -benchtime 1x -bench '$(BENCH)' -program $(CURDIR)/bin/hinomi -bare $(CURDIR)/bin/bare

soak:
	@.ci/setup test
	go test ./cmd/hinomi -timeout 60m -run '^$$' -benchtime 1x -bench TwoThousandCalls

fuzz:
	@grep -r --include '*_test.go' -o '^func Fuzz\w*' . | while IFS=': ' read -r file _ target; do \
		go test "$$(dirname "$$file")" -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) || exit; done

clean:
	rm -rf bin demo.png
