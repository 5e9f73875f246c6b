#!/usr/bin/env bash
# What the tests in this folder share: a scratch folder, the two drivers, and a way to run checks.

checkout=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/../../../..")
work=$(mktemp -d -t 'vkreel test.XXXXXX')
trap 'chmod -R u+w "$work" && rm -rf "$work"' EXIT
cd "$work" || exit
export checkout lavapipe swiftshader
lavapipe=/usr/share/vulkan/icd.d/lvp_icd.$(uname -m).json
swiftshader=/usr/lib/chromium/vk_swiftshader_icd.json

# Unpacks the archive of scripts/package, read-only, and sets `home` to its folder.
unpack() {
  tar -xzf "$checkout"/cli/target/vkreel-*-linux-*.tar.gz
  home=$(echo "$work"/vkreel-*)
  chmod -R a-w "$home"
}

# Runs each command in a shell that stops at its first failure, and shows the output of those that fail.
run_checks() {
  local check status failed=0
  trap 'echo "STOPPED: $check"; tail -n 60 "$work/log"; exit 1' TERM
  for check in "$@"; do
    # A shell ignores -e inside a condition, so the status is taken afterwards.
    set +e
    (
      exec {BASH_XTRACEFD}>&2
      set -ex
      $check
    ) >"$work/log" 2>&1
    status=$?
    set -e
    if ((status != 0)); then
      failed=$((failed + 1))
      echo "FAILED: $check"
      tail -n 60 "$work/log"
    fi
  done
  echo "${0##*/}: $(($# - failed)) passed, $failed failed"
  ((failed == 0))
}
