#!/bin/bash
# Builds static binaries, .deb and .rpm packages for amd64 and arm64 into dist/.
#
#   deploy/package/build.sh [VERSION]
#
# Without a version it takes the commit's tag, or makes one that sorts below every
# release. $MAINTAINER goes into the packages, and $ARCHES narrows the build.
set -euo pipefail
cd "$(dirname "$0")/../.."
umask 022

nfpm_version=2.47.0
stage=dist/stage

# The commit's time stands for every file's, so that a commit gives one package.
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
VERSION=${1:-$(git describe --tags --exact-match 2>/dev/null || date -ud "@$SOURCE_DATE_EPOCH" +0.0.0~%Y%m%d%H%M%S)}
VERSION=${VERSION#v}
VERSION=${VERSION/-/\~} # 1.0.0~rc1 sorts before 1.0.0
MAINTAINER=${MAINTAINER:-The tpcd authors <tpcd@example.com>}
export SOURCE_DATE_EPOCH VERSION MAINTAINER CGO_ENABLED=0
if [[ ! $VERSION =~ ^[0-9][0-9A-Za-z.+~]*$ ]]; then
	echo "usage: $0 [VERSION], such as 1.2.0 or 1.2.0-rc1" >&2
	exit 2
fi

# notices prints the licence of Go and of every module that is linked in, and those
# beside their packages, which is where embedded fonts keep theirs.
notices() {
	local name dir file
	echo "tpcd is linked with the following works, each under its own licence."
	echo "It is based in part on the work of the FreeType Team, used under the FreeType License."
	{
		echo "Go $(go env GOROOT)"
		GOOS=linux go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}} {{.Dir}}
{{.Path}}@{{.Version}} {{$.Dir}}{{end}}{{end}}' ./cmd/tpcd
	} | LC_ALL=C sort -u | while read -r name dir; do
		for file in "$dir"/{LICEN[CS]E*,COPYING*,NOTICE*,PATENTS,THIRD_PARTY_LICENSES/*,licenses/ftl.txt,../ttfs/README}; do
			[[ ! -f $file ]] || echo "$name $(realpath "$file")"
		done
	done | awk '!seen[$0]++' | while read -r name file; do
		printf '\n\n======== %s: %s\n\n' "$name" "${file##*/}"
		cat "$file"
	done
}

stage_documents() {
	local shell
	mkdir -p $stage/man
	go test ./cmd/tpcd -count=1 -run '^TestManualPages$' -manual "$PWD/$stage/man" -manual-version "$VERSION" >&2
	gzip -9n $stage/man/*
	for shell in bash fish zsh; do
		go run -trimpath ./cmd/tpcd completion $shell >$stage/completion.$shell
	done

	go run ./deploy/manual $stage/share
	chmod -R u=rwX,go=rX $stage

	notices >dist/THIRD-PARTY-NOTICES
	printf '%s\n\n%s\n' "$(cat LICENSE)" "THIRD-PARTY-NOTICES, in this folder, covers the works that tpcd is linked with." >$stage/copyright
	printf 'tpcd (%s-1) stable; urgency=medium\n\n  * Package tpcd %s.\n\n -- %s  %s\n' \
		"$VERSION" "$VERSION" "$MAINTAINER" "$(date -uRd "@$SOURCE_DATE_EPOCH")" | gzip -9n >$stage/changelog.gz
}

build() {
	local format
	export GOARCH=$1
	GOOS=linux go build -trimpath -ldflags "-s -w -X tpcd/internal/buildinfo.version=$VERSION" -o $stage/tpcd ./cmd/tpcd
	cp $stage/tpcd "dist/tpcd-$VERSION-linux-$GOARCH"
	for format in deb rpm; do
		.tools/nfpm package --config deploy/package/nfpm.yaml --packager $format --target dist/
	done
	unset GOARCH
}

rm -rf dist
GOBIN=$PWD/.tools go install "github.com/goreleaser/nfpm/v2/cmd/nfpm@v$nfpm_version"
stage_documents
for arch in ${ARCHES:-amd64 arm64}; do
	build "$arch"
done
rm -r $stage
cp LICENSE dist/
(cd dist && sha256sum tpcd* >SHA256SUMS)
