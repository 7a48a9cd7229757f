version: "2"
linters:
  default: standard
  enable: [depguard, errorlint, revive, unconvert, unparam]
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    revive:
      rules:
        - name: exported
          arguments: [disableStutteringCheck]
        - name: package-comments
        - name: error-return
        - name: receiver-naming
        - name: var-naming
    # Which room may import which; see docs/architecture.md.
    depguard:
      rules:
        rewriter:
          list-mode: lax
          files: ["**/rewriter/**"]
          allow: [tacticd/rewriter]
          deny:
            - {pkg: tacticd, desc: the rewriter imports no other room}
            - {pkg: os, desc: the rewriter does no I/O}
        holmake:
          list-mode: lax
          files: ["**/holmake/**"]
          allow: [tacticd/holmake, tacticd/internal]
          deny: [{pkg: tacticd, desc: holmake imports no other room}]
        plugins:
          list-mode: lax
          files: ["**/plugins/**"]
          allow: [tacticd/plugins, tacticd/internal]
          deny: [{pkg: tacticd, desc: plugins import no other room}]
        recorder:
          list-mode: lax
          files: ["**/recorder/**"]
          allow: [tacticd/recorder, tacticd/holmake/term]
          deny: [{pkg: tacticd, desc: the recorder imports only the terms}]
        prover:
          list-mode: lax
          files: ["**/prover/**"]
          allow: [tacticd/prover, tacticd/holmake/term]
          deny: [{pkg: tacticd, desc: the prover imports only the terms}]
        # Under daemon/internal, imports go down: front, batch, edit, hol, store, base.
        edit:
          list-mode: lax
          files: ["**/daemon/internal/edit/**", "!$test"]
          deny:
            - {pkg: tacticd/daemon/internal/front, desc: imports go only downwards}
            - {pkg: tacticd/daemon/internal/batch, desc: imports go only downwards}
        batch:
          list-mode: lax
          files: ["**/daemon/internal/batch/**", "!$test"]
          deny:
            - {pkg: tacticd/daemon/internal/front, desc: imports go only downwards}
        hol:
          list-mode: lax
          files: ["**/daemon/internal/hol/**", "!$test"]
          deny:
            - {pkg: tacticd/daemon/internal/front, desc: imports go only downwards}
            - {pkg: tacticd/daemon/internal/edit, desc: imports go only downwards}
            - {pkg: tacticd/daemon/internal/batch, desc: imports go only downwards}
        store:
          list-mode: lax
          files: ["**/daemon/internal/store/**", "!$test"]
          deny:
            - {pkg: tacticd/daemon/internal/front, desc: imports go only downwards}
            - {pkg: tacticd/daemon/internal/edit, desc: imports go only downwards}
            - {pkg: tacticd/daemon/internal/batch, desc: imports go only downwards}
            - {pkg: tacticd/daemon/internal/hol, desc: imports go only downwards}
        base:
          list-mode: lax
          files: ["**/daemon/internal/base/**", "!$test"]
          deny:
            - {pkg: tacticd/daemon/internal/front, desc: imports go only downwards}
            - {pkg: tacticd/daemon/internal/edit, desc: imports go only downwards}
            - {pkg: tacticd/daemon/internal/batch, desc: imports go only downwards}
            - {pkg: tacticd/daemon/internal/hol, desc: imports go only downwards}
            - {pkg: tacticd/daemon/internal/store, desc: imports go only downwards}
formatters:
  enable: [gofmt]
