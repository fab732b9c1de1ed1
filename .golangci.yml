version: "2"

run:
  allow-serial-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - modernize
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
  settings:
    depguard:
      # Each folder imports only those before it in docs/architecture.md. Tests may import any.
      rules:
        buildinfo:
          files: ["**/internal/buildinfo/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/buildinfo]
          deny: &later [{pkg: tpcd, desc: data flows one way; see docs/architecture.md}]
        parallel:
          files: ["**/internal/parallel/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/parallel]
          deny: *later
        file:
          files: ["**/internal/file/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/file]
          deny: *later
        layout:
          files: ["**/internal/layout/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/file, tpcd/internal/layout]
          deny: *later
        wlan:
          files: ["**/internal/wlan/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/layout, tpcd/internal/wlan]
          deny: *later
        radio:
          files: ["**/internal/radio/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/parallel, tpcd/internal/layout, tpcd/internal/radio]
          deny: *later
        optimizer:
          files: ["**/internal/optimizer/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/parallel, tpcd/internal/layout, tpcd/internal/wlan, tpcd/internal/radio, tpcd/internal/optimizer]
          deny: *later
        report:
          files: ["**/internal/report/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/buildinfo, tpcd/internal/parallel, tpcd/internal/file, tpcd/internal/layout, tpcd/internal/radio, tpcd/internal/optimizer, tpcd/internal/report]
          deny: *later
        config:
          files: ["**/internal/config/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/file, tpcd/internal/layout, tpcd/internal/config]
          deny: *later
        design:
          files: ["**/internal/design/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/buildinfo, tpcd/internal/parallel, tpcd/internal/file, tpcd/internal/layout, tpcd/internal/wlan, tpcd/internal/radio, tpcd/internal/optimizer, tpcd/internal/report, tpcd/internal/config, tpcd/internal/design]
          deny: *later
        apcontrol:
          files: ["**/internal/apcontrol/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/file, tpcd/internal/layout, tpcd/internal/wlan, tpcd/internal/config, tpcd/internal/apcontrol]
          deny: *later
        daemon:
          files: ["**/internal/daemon/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/buildinfo, tpcd/internal/parallel, tpcd/internal/file, tpcd/internal/layout, tpcd/internal/wlan, tpcd/internal/radio, tpcd/internal/optimizer, tpcd/internal/report, tpcd/internal/config, tpcd/internal/apcontrol, tpcd/internal/daemon]
          deny: *later
        terminal:
          files: ["**/internal/terminal/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/file, tpcd/internal/layout, tpcd/internal/wlan, tpcd/internal/radio, tpcd/internal/optimizer, tpcd/internal/report, tpcd/internal/config, tpcd/internal/design, tpcd/internal/apcontrol, tpcd/internal/daemon, tpcd/internal/terminal]
          deny: *later
        server:
          files: ["**/internal/server/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/buildinfo, tpcd/internal/parallel, tpcd/internal/file, tpcd/internal/layout, tpcd/internal/wlan, tpcd/internal/radio, tpcd/internal/optimizer, tpcd/internal/report, tpcd/internal/config, tpcd/internal/design, tpcd/internal/apcontrol, tpcd/internal/daemon, tpcd/internal/server]
          deny: *later
        sim:
          files: ["**/internal/sim/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/file, tpcd/internal/layout, tpcd/internal/wlan, tpcd/internal/report, tpcd/internal/config, tpcd/internal/apcontrol, tpcd/internal/daemon, tpcd/internal/terminal, tpcd/internal/server, tpcd/internal/sim]
          deny: *later
        testfloor:
          files: ["**/internal/testfloor/**", "!$test"]
          list-mode: lax
          allow: [tpcd/internal/layout, tpcd/internal/radio, tpcd/internal/testfloor]
          deny: *later
        deciding:
          files: ["**/internal/daemon/rollout/**", "**/internal/daemon/history/**", "**/internal/wlan/**"]
          list-mode: lax
          deny:
            - {pkg: tpcd/internal/apcontrol, desc: deciding knows nothing of SSH}
            - {pkg: golang.org/x/crypto, desc: deciding knows nothing of SSH}
            - {pkg: tpcd/internal/daemon/store, desc: deciding knows nothing of the disk}
            - {pkg: go.etcd.io/bbolt, desc: deciding knows nothing of the disk}
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets:
      - std-error-handling

formatters:
  enable:
    - gofmt
