# Turns the events of "go test -json" back into text: each package's own lines,
# and those of the tests that failed, were skipped or never ended.
foreach inputs as $event ({open: {}};
  ($event.Package // "") as $package
  | if $event.Test == null then
      if $event.Action == "fail" then .print = ([.open[$package][]?] | join(""))
      else .print = ($event.Output // "" | if . == "PASS\n" then "" else . end)
      end
    elif $event.Action == "output" then
      .print = ""
      | .open[$package][$event.Test] += ($event.Output | if startswith("=== ") then "" else . end)
    elif $event.Action | IN("pass", "fail", "skip") then
      .print = (if $event.Action == "pass" then "" else .open[$package][$event.Test] // "" end)
      | del(.open[$package][$event.Test])
    else .print = ""
    end;
  .print)
