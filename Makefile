SHELL := bash
LINT_VERSION := v2.15.0
BENCH ?= Window|Restart
# "make bench" compares with this commit.
RELEASE := e4d5cce
FUZZTIME ?= 1m
PREFIX ?= /usr/local
# The window's tests build the program themselves, so Go cannot tell when their last result is out of date.
WINDOW_TESTS := ./internal/testkit/windowtest
NO_WINDOW = $$(go list ./... | grep -v windowtest)
export PATH := $(CURDIR)/.toolchain/bin:$(PATH)

.PHONY: build help demo test test-quick test-interop faults bench bench-hub soak lint fuzz install uninstall package test-package clean

build: ## Build the programs into bin/
	@.ci/setup build
	@test -e bin/hinomi || echo "Building. The first build compiles Fyne and SQLite, and takes several minutes."
	go build -o bin/ ./...

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 15

demo: ## Build, and ring you with an invented caller
	@.ci/setup demo
	@$(MAKE) --no-print-directory build
	@if [ -n "$$DISPLAY" ]; then bin/hinomi demo; else \
		echo "There is no display, so both sides of the call are played under Xvfb."; \
		bin/hinomi demo --auto --screenshot demo.png; fi

test: ## Run all tests with the race detector, those of the real window too
	@.ci/setup test
	@echo "Testing. The first run compiles with the race detector, and takes several minutes."
	go test -race -timeout 30m $(NO_WINDOW)
	go test -race -timeout 30m -count 1 $(WINDOW_TESTS)

test-quick: ## Run the tests that need no window or browser, without the race detector
	@.ci/setup build
	go test -short $(NO_WINDOW)

test-interop: ## Try two gateways and a relay through ActiveMQ, and the voice line with SIPp, Kamailio and baresip
	@.ci/setup interop
	go test -race -timeout 30m -tags interop -run 'ActiveMQ|SIPp|Kamailio' ./internal/drill/server ./internal/voice

lint: ## Run golangci-lint, which also checks the layers
	@.ci/setup build
	go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION) run ./...

# The faults that "make test" runs a few of, at their full counts.
faults: build ## Run the simulated line and the kills at their full counts
	@.ci/setup test
	go test ./internal/testkit/simulation -count 1 -v -calls 10000
	go test $(WINDOW_TESTS) -count 1 -timeout 30m -v -run Kills -kills 200 -program $(CURDIR)/bin/hinomi

bin/hinomi-$(RELEASE):
	source=$$(mktemp -d) && git archive $(RELEASE) | tar -x -C "$$source" && \
		go build -C "$$source" -o "$(CURDIR)/$@" ./cmd/hinomi && rm -r "$$source"

bench: build bin/hinomi-$(RELEASE) ## Measure the window, in turns with the last release and a bare one
	@.ci/setup test
	go build -tags bench -o bin/bare ./ui/internal/bare
	go test $(WINDOW_TESTS) -timeout 30m -run '^$$' -benchtime 1x -bench '$(BENCH)' -program $(CURDIR)/bin/hinomi \
		-release $(CURDIR)/bin/hinomi-$(RELEASE) -bare $(CURDIR)/bin/bare

bench-hub: ## Measure a room of 50 desks, a commit beside a hub, and a backlog
	@.ci/setup build
	go test ./internal/testkit/roomtest -timeout 30m -run '^$$' -benchtime 1x -bench .

soak: ## Take 2,000 calls, and watch the memory
	@.ci/setup test
	go build -tags soak -o bin/hinomi-soak ./cmd/hinomi
	go test $(WINDOW_TESTS) -timeout 60m -run '^$$' -benchtime 1x -bench TwoThousandCalls -program $(CURDIR)/bin/hinomi-soak

fuzz: ## Fuzz each parser for FUZZTIME
	@grep -r --include '*_test.go' -o '^func Fuzz\w*' . | while IFS=': ' read -r file _ target; do \
		go test "$$(dirname "$$file")" -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) || exit; done

# It builds only if need be, so that "make build; sudo make install" compiles nothing as root.
install: $(if $(wildcard bin/hinomi),,build) ## Install under PREFIX
	install -D -t "$(DESTDIR)$(PREFIX)/bin" bin/hinomi bin/hinomi-drill bin/hinomi-hub
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/lib/systemd/system" assets/hinomi-hub.service
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/applications" assets/hinomi.desktop
	install -D -m 644 assets/icon.svg "$(DESTDIR)$(PREFIX)/share/icons/hicolor/scalable/apps/hinomi.svg"
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/doc/hinomi" README.md README.ja.md
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/doc/hinomi/assets/fonts" assets/fonts/OFL.txt
	find docs -type f ! -name '*.go' -exec install -D -m 644 {} "$(DESTDIR)$(PREFIX)/share/doc/hinomi/{}" ';'

uninstall: ## Remove what install has put there
	cd "$(DESTDIR)$(PREFIX)" && rm -rf bin/hinomi bin/hinomi-drill bin/hinomi-hub lib/systemd/system/hinomi-hub.service share/applications/hinomi.desktop \
		share/icons/hicolor/scalable/apps/hinomi.svg share/doc/hinomi

package: build ## Build a .deb, a Windows installer and a Windows zip into dist/
	@.ci/setup package
	.ci/package

test-package: package ## Run the demo from each package, and the installer under Wine
	@.ci/setup wine
	.ci/test-package

clean: ## Remove what was built
	rm -rf bin dist demo.png
