SHELL := bash
LINT_VERSION := v2.15.0
BENCH ?= Window|Ringing|Restart
FUZZTIME ?= 1m
PREFIX ?= /usr/local
export PATH := $(CURDIR)/.toolchain/bin:$(PATH)

.PHONY: build demo test test-interop faults bench soak lint fuzz install uninstall package test-package clean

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
	go test -race -timeout 30m -tags interop -run 'ActiveMQ|SIPp' ./internal/drill/server ./internal/voice

lint:
	@.ci/setup build
	go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION) run ./...

# The faults that "make test" runs a few of, at their full counts.
faults: build
	@.ci/setup test
	go test ./internal/testkit/simulation -count 1 -v -calls 10000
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

# It builds only if need be, so that "make build; sudo make install" compiles nothing as root.
install: $(if $(wildcard bin/hinomi),,build)
	install -D -t "$(DESTDIR)$(PREFIX)/bin" bin/hinomi bin/hinomi-drill
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/applications" assets/hinomi.desktop
	install -D -m 644 assets/icon.svg "$(DESTDIR)$(PREFIX)/share/icons/hicolor/scalable/apps/hinomi.svg"
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/doc/hinomi" README.md
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/doc/hinomi/assets/fonts" assets/fonts/OFL.txt
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/doc/hinomi/docs" docs/*.*
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/doc/hinomi/docs/images" docs/images/*

uninstall:
	cd "$(DESTDIR)$(PREFIX)" && rm -rf bin/hinomi bin/hinomi-drill share/applications/hinomi.desktop \
		share/icons/hicolor/scalable/apps/hinomi.svg share/doc/hinomi

package: build
	@.ci/setup package
	.ci/package

test-package: package
	@.ci/setup wine
	.ci/test-package

clean:
	rm -rf bin dist demo.png
