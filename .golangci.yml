version: "2"

run:
  timeout: 30m
  build-tags: [interop, bench]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - exhaustive
    - gocritic
    - misspell
    - nilerr
    - noctx
    - nolintlint
    - revive
    - rowserrcheck
    - sqlclosecheck
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard:
      rules:
        fyne-stays-in-ui:
          files: ["!**/ui/**"]
          deny:
            - pkg: fyne.io
              desc: only ui knows Fyne
        session-is-pure:
          files: ["**/session/**", "!$test"]
          deny:
            - { pkg: os, desc: session does no I/O }
            - { pkg: net, desc: session does no I/O }
            - { pkg: sync, desc: session has no goroutines }
    exhaustive:
      default-signifies-exhaustive: true
    errcheck:
      exclude-functions:
        - (*nhooyr.io/websocket.Conn).CloseNow
  exclusions:
    presets: [std-error-handling]
    rules:
      - linters: [unparam]
        path: _test\.go
      # sqlitefile.Collect checks it.
      - linters: [rowserrcheck]
        source: sqlitefile\.Collect|\}\)\(r\.db\.QueryContext
      # The customer chose this import path.
      - linters: [staticcheck]
        text: "SA1019.*(nhooyr|websocket)"

formatters:
  enable: [gofmt, goimports]
