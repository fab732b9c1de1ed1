# The .deb and the .rpm. build.sh sets the variables, and fills dist/stage.
name: tpcd
version: ${VERSION}
version_schema: none
release: "1"
arch: ${GOARCH}
section: net
priority: optional
maintainer: ${MAINTAINER}
license: MIT
description: |-
  transmit power control for industrial Wi-Fi
  tpcd keeps a factory's Wi-Fi covered with the least interference. It watches
  a layout of the floor, plans each access point's power with a path-loss model
  and a genetic algorithm, sets Siemens SCALANCE W access points over SSH, and
  exports coverage and interference to Prometheus.
umask: 0o022

contents:
  - {src: dist/stage/tpcd, dst: /usr/bin/tpcd, file_info: {mode: 0o755}}
  - {src: deploy/package/add-site, dst: /usr/libexec/tpcd/add-site, file_info: {mode: 0o755}}
  - {src: deploy/package/tpcd.toml, dst: /etc/tpcd/tpcd.toml, type: config|noreplace, file_info: {mode: 0o644}}

  - {src: systemd/*.service, dst: /lib/systemd/system/, packager: deb}
  - {src: systemd/*.service, dst: /usr/lib/systemd/system/, packager: rpm}
  - {src: systemd/sysusers.conf, dst: /usr/lib/sysusers.d/tpcd.conf}
  - {src: systemd/tmpfiles.conf, dst: /usr/lib/tmpfiles.d/tpcd.conf}

  - {src: dist/stage/share/tpcd, dst: /usr/share/tpcd, type: tree}
  - {src: dist/stage/share/doc/tpcd, dst: /usr/share/doc/tpcd, type: tree}
  - {src: dist/stage/man/*, dst: /usr/share/man/man1/}
  - {src: dist/stage/completion.bash, dst: /usr/share/bash-completion/completions/tpcd}
  - {src: dist/stage/completion.fish, dst: /usr/share/fish/vendor_completions.d/tpcd.fish}
  - {src: dist/stage/completion.zsh, dst: /usr/share/zsh/vendor-completions/_tpcd, packager: deb}
  - {src: dist/stage/completion.zsh, dst: /usr/share/zsh/site-functions/_tpcd, packager: rpm}

  - {src: dist/stage/copyright, dst: /usr/share/doc/tpcd/copyright, packager: deb}
  - {src: dist/stage/changelog.gz, dst: /usr/share/doc/tpcd/changelog.Debian.gz, packager: deb}
  - {src: deploy/package/deb/lintian-overrides, dst: /usr/share/lintian/overrides/tpcd, packager: deb}

  # rpm removes only the folders that a package owns.
  - {dst: /etc/tpcd, type: dir, packager: rpm}
  - {dst: /usr/libexec/tpcd, type: dir, packager: rpm}
  - {dst: /usr/share/licenses/tpcd, type: dir, packager: rpm}
  - {src: LICENSE, dst: /usr/share/licenses/tpcd/LICENSE, type: license, packager: rpm}
  - {src: dist/THIRD-PARTY-NOTICES, dst: /usr/share/licenses/tpcd/THIRD-PARTY-NOTICES, type: license, packager: rpm}
  - {src: dist/THIRD-PARTY-NOTICES, dst: /usr/share/doc/tpcd/THIRD-PARTY-NOTICES, packager: deb}

rpm:
  buildhost: localhost

overrides:
  deb:
    depends: [procps, "systemd (>= 247)"]
    scripts:
      postinstall: deploy/package/deb/postinst
      preremove: deploy/package/deb/prerm
      postremove: deploy/package/deb/postrm
  rpm:
    depends: [/usr/bin/kill, "systemd >= 247"]
    scripts:
      postinstall: deploy/package/rpm/post
      preremove: deploy/package/rpm/preun
