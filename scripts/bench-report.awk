# Turns the measurements of scripts/bench into two Markdown tables. Exits 1 if a case failed.
# A line is "load case seconds KiB user system status", "load sizes ours theirs" or "load calls count".

function median(values, key,    n, i, j, sorted) {
  n = runs[key]
  for (i = 1; i <= n; i++) {
    for (j = i; j > 1 && sorted[j - 1] > values[key, i]; j--) sorted[j] = sorted[j - 1]
    sorted[j] = values[key, i]
  }
  return (sorted[int((n + 1) / 2)] + sorted[int(n / 2) + 1]) / 2
}

function has(load, name) { return (load, name) in seconds }

function figure(load, what, value) { printf "| %s | %s | %s |\n", load, what, value }

function ratio(load, ours, theirs) {
  if (has(load, ours) && has(load, theirs))
    figure(load, "time of " ours " / " theirs, sprintf("%.2f", seconds[load, ours] / seconds[load, theirs]))
}

function added(load, name,    alone) {
  if (!has(load, name) || !has(load, "lavapipe")) return
  alone = seconds[load, "lavapipe"]
  if (has(load, "gfxr-capture") && seconds[load, "gfxr-capture"] > alone)
    figure(load, "time added by " name " / by gfxr-capture",
      sprintf("%.2f", (seconds[load, name] - alone) / (seconds[load, "gfxr-capture"] - alone)))
  figure(load, "memory that " name " adds to the program",
    sprintf("%.0f MiB", memory[load, name] - memory[load, "lavapipe"]))
}

function growth(load,    base, k, part) {
  base = load
  if (!sub(/-x.*/, "", base)) return
  for (k = 1; k <= keyCount; k++) {
    split(keys[k], part, SUBSEP)
    if (part[1] == load && has(load, part[2]) && has(base, part[2]))
      figure(load, "growth of " part[2], sprintf("time %.1fx, CPU %.1fx, memory %.2fx",
        seconds[load, part[2]] / seconds[base, part[2]], cpu[load, part[2]] / (cpu[base, part[2]] + 0.001),
        memory[load, part[2]] / memory[base, part[2]]))
  }
}

!($1 in seen) { seen[$1]; loads[++loadCount] = $1 }

$2 == "sizes" { ours[$1] = $3; theirs[$1] = $4; next }

$2 == "calls" { calls[$1] = $3; next }

{
  key = $1 SUBSEP $2
  if (!(key in runs)) keys[++keyCount] = key
  times[key, ++runs[key]] = $3 + 0
  peaks[key, runs[key]] = $4 / 1024
  cpuTimes[key, runs[key]] = $5 + $6
  if ($7 != 0) failed[key] = $7
}

END {
  print "\n| load | case | seconds | CPU seconds | peak MiB |\n|---|---|---|---|---|"
  for (k = 1; k <= keyCount; k++) {
    key = keys[k]
    split(key, part, SUBSEP)
    if (key in failed) {
      printf "| %s | %s | failed with status %d | | |\n", part[1], part[2], failed[key]
      status = 1
    } else {
      seconds[key] = median(times, key)
      memory[key] = median(peaks, key)
      cpu[key] = median(cpuTimes, key)
      printf "| %s | %s | %.2f | %.2f | %.0f |\n", part[1], part[2], seconds[key], cpu[key], memory[key]
    }
  }
  print "\n| load | figure | value |\n|---|---|---|"
  for (l = 1; l <= loadCount; l++) {
    load = loads[l]
    added(load, "capture")
    added(load, "capture-compare")
    ratio(load, "replay", "gfxr-replay")
    ratio(load, "soft", "lavapipe")
    ratio(load, "soft", "swiftshader")
    ratio(load, "soft", "replay")
    ratio(load, "soft", "gfxr-replay")
    ratio(load, "soft-1-core", "soft")
    ratio(load, "info", "java")
    if (has(load, "analyze"))
      figure(load, "calls that analyze reads in a second", sprintf("%.2f million", calls[load] / seconds[load, "analyze"] / 1e6))
    growth(load)
    if (load in ours)
      figure(load, "trace size / GFXReconstruct's after zstd -3",
        sprintf("%.2f (%d / %d bytes)", ours[load] / theirs[load], ours[load], theirs[load]))
  }
  exit status
}
