export CGO_ENABLED := 0
export GOFLAGS := $(shell go env GOFLAGS) -trimpath

.PHONY: build run test test-race test-interop lint bench

build:
	go build -o bin/ ./cmd/locket

run: build
	./bin/locket

# Needs only Go. The count keeps Go from caching tests that run the binary.
test:
	go test -count=1 ./...

# The race detector needs a C compiler.
test-race:
	CGO_ENABLED=1 go test -count=1 -race -run 'Concurrent|Parallel|Race' ./vault ./vault/store ./vault/audit ./vault/search

# The next three need the tools of .ci/install; see docs/development.md.
test-interop:
	. .ci/env && .ci/interop

lint:
	. .ci/env && .ci/lint

BENCH ?= .
bench:
	. .ci/env && go test -run '^$$' -bench '$(BENCH)' -benchtime 1x -timeout 90m -p 1 ./cmd/locket/bench ./tui
