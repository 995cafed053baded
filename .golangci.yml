version: "2"

run:
  timeout: 30m
  build-tags: [interop, bench, soak]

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
        # The layers, from the lowest. Tests may climb, to use fixtures and real peers.
        base:
          files: ["**/internal/base/**", "!$test"]
          list-mode: lax
          allow: [hinomi/internal/base]
          deny: [{ pkg: hinomi/, desc: base knows nothing of calls }]
        session:
          files: ["**/session/**", "!$test"]
          list-mode: lax
          allow: [hinomi/internal/base, hinomi/internal/text/textfold, hinomi/session]
          deny: [{ pkg: hinomi/, desc: session stands on base alone }]
        client:
          files: ["**/client/*.go", "!$test"]
          list-mode: lax
          allow: [hinomi/internal/base, hinomi/internal/text/textfold, hinomi/session]
          deny: [{ pkg: hinomi/, desc: the link and the journal and the map know nothing of each other }]
        storage:
          files: ["**/storage/*.go", "!$test"]
          list-mode: lax
          allow: [hinomi/internal/base, hinomi/internal/text/textfold, hinomi/session]
          deny: [{ pkg: hinomi/, desc: the link and the journal and the map know nothing of each other }]
        maps:
          files: ["**/maps/**", "!$test"]
          list-mode: lax
          allow: [hinomi/assets, hinomi/internal/base, hinomi/internal/text/textfold, hinomi/internal/text/japan, hinomi/maps]
          deny: [{ pkg: hinomi/, desc: maps knows nothing of calls }]
        text:
          files: ["**/internal/text/**", "!**/ui/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: hinomi/internal/render, desc: it is a higher layer }
            - { pkg: hinomi/internal/quake, desc: it is a higher layer }
            - { pkg: hinomi/internal/config, desc: it is a higher layer }
            - { pkg: hinomi/internal/triage, desc: it is a higher layer }
            - { pkg: hinomi/internal/gateway, desc: it is a higher layer }
            - { pkg: hinomi/internal/voice, desc: it is a higher layer }
            - { pkg: hinomi/internal/records, desc: it is a higher layer }
            - { pkg: hinomi/internal/hub, desc: it is a higher layer }
            - { pkg: hinomi/internal/terminal, desc: it is a higher layer }
            - { pkg: hinomi/internal/drill, desc: it is a higher layer }
            - { pkg: hinomi/ui, desc: it is a higher layer }
        render:
          files: ["**/internal/render/**", "!**/ui/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: hinomi/internal/quake, desc: it is a higher layer }
            - { pkg: hinomi/internal/config, desc: it is a higher layer }
            - { pkg: hinomi/internal/triage, desc: it is a higher layer }
            - { pkg: hinomi/internal/gateway, desc: it is a higher layer }
            - { pkg: hinomi/internal/voice, desc: it is a higher layer }
            - { pkg: hinomi/internal/records, desc: it is a higher layer }
            - { pkg: hinomi/internal/hub, desc: it is a higher layer }
            - { pkg: hinomi/internal/terminal, desc: it is a higher layer }
            - { pkg: hinomi/internal/drill, desc: it is a higher layer }
            - { pkg: hinomi/ui, desc: it is a higher layer }
        quake:
          files: ["**/internal/quake/**", "!**/ui/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: hinomi/internal/config, desc: it is a higher layer }
            - { pkg: hinomi/internal/triage, desc: it is a higher layer }
            - { pkg: hinomi/internal/gateway, desc: it is a higher layer }
            - { pkg: hinomi/internal/voice, desc: it is a higher layer }
            - { pkg: hinomi/internal/records, desc: it is a higher layer }
            - { pkg: hinomi/internal/hub, desc: it is a higher layer }
            - { pkg: hinomi/internal/terminal, desc: it is a higher layer }
            - { pkg: hinomi/internal/drill, desc: it is a higher layer }
            - { pkg: hinomi/ui, desc: it is a higher layer }
        config:
          files: ["**/internal/config/**", "!**/ui/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: hinomi/internal/triage, desc: it is a higher layer }
            - { pkg: hinomi/internal/gateway, desc: it is a higher layer }
            - { pkg: hinomi/internal/voice, desc: it is a higher layer }
            - { pkg: hinomi/internal/records, desc: it is a higher layer }
            - { pkg: hinomi/internal/hub, desc: it is a higher layer }
            - { pkg: hinomi/internal/terminal, desc: it is a higher layer }
            - { pkg: hinomi/internal/drill, desc: it is a higher layer }
            - { pkg: hinomi/ui, desc: it is a higher layer }
        triage:
          files: ["**/internal/triage/**", "!**/ui/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: hinomi/internal/gateway, desc: it is a higher layer }
            - { pkg: hinomi/internal/voice, desc: it is a higher layer }
            - { pkg: hinomi/internal/records, desc: it is a higher layer }
            - { pkg: hinomi/internal/hub, desc: it is a higher layer }
            - { pkg: hinomi/internal/terminal, desc: it is a higher layer }
            - { pkg: hinomi/internal/drill, desc: it is a higher layer }
            - { pkg: hinomi/ui, desc: it is a higher layer }
        gateway:
          files: ["**/internal/gateway/**", "!**/ui/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: hinomi/internal/voice, desc: it is a higher layer }
            - { pkg: hinomi/internal/records, desc: it is a higher layer }
            - { pkg: hinomi/internal/hub, desc: it is a higher layer }
            - { pkg: hinomi/internal/terminal, desc: it is a higher layer }
            - { pkg: hinomi/internal/drill, desc: it is a higher layer }
            - { pkg: hinomi/ui, desc: it is a higher layer }
        voice:
          files: ["**/internal/voice/**", "!**/ui/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: hinomi/internal/records, desc: it is a higher layer }
            - { pkg: hinomi/internal/hub, desc: it is a higher layer }
            - { pkg: hinomi/internal/terminal, desc: it is a higher layer }
            - { pkg: hinomi/internal/drill, desc: it is a higher layer }
            - { pkg: hinomi/ui, desc: it is a higher layer }
        records:
          files: ["**/internal/records/**", "!**/ui/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: hinomi/internal/hub, desc: it is a higher layer }
            - { pkg: hinomi/internal/terminal, desc: it is a higher layer }
            - { pkg: hinomi/internal/drill, desc: it is a higher layer }
            - { pkg: hinomi/ui, desc: it is a higher layer }
        hub:
          files: ["**/internal/hub/**", "**/cmd/hinomi-hub/*.go", "!$test"]
          list-mode: lax
          allow: [hinomi/internal/base, hinomi/internal/hub, hinomi/internal/text, hinomi/session, hinomi/storage]
          deny: [{ pkg: hinomi/, desc: the hub knows only calls and journals }]
        terminal:
          files: ["**/internal/terminal/**", "!**/ui/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: hinomi/internal/drill, desc: it is a higher layer }
            - { pkg: hinomi/ui, desc: it is a higher layer }
        drill:
          files: ["**/internal/drill/**", "!**/ui/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: hinomi/ui, desc: it is a higher layer }
        the-drill-gateway-has-no-sound-or-window:
          files: ["**/cmd/hinomi-drill/*.go", "**/internal/drill/server/*.go", "**/internal/drill/web/*.go", "**/internal/drill/player/*.go", "!$test"]
          list-mode: lax
          allow: [hinomi/internal/terminal/desk]
          deny:
            - { pkg: hinomi/internal/terminal, desc: it would link the sound driver }
            - { pkg: hinomi/internal/drill/local, desc: it would link the sound driver }
            - { pkg: hinomi/ui, desc: it has no window }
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
        source: sqlitefile\.Collect|\}\)\([mrw]\.\w+\.QueryContext
      # The customer chose this import path.
      - linters: [staticcheck]
        text: "SA1019.*(nhooyr|websocket)"

formatters:
  enable: [gofmt, goimports, golines]
  settings:
    goimports:
      local-prefixes: [hinomi]
    golines:
      max-len: 150
      reformat-tags: false
      chain-split-dots: false
  exclusions:
    paths: [_test\.go]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
