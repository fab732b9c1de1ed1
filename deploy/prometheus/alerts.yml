# Alerts for tpcd. "runbook" names the part of the manual that says what to do;
# a package installs the manual in /usr/share/doc/tpcd.
groups:
  - name: tpcd
    rules:
      - alert: TpcdDown
        expr: up{job="tpcd"} == 0 or absent(up{job="tpcd"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: the daemon is down, so no AP will cover for one that fails'
          runbook: docs/operations.md#tpcddown

      # What even full power misses is left to TpcdTargetUnreachable.
      - alert: TpcdCoverageBelowTarget
        expr: |
          tpcd_band_coverage_ratio < tpcd_band_coverage_required_ratio
          or ignoring (band) (
            tpcd_coverage_ratio < tpcd_coverage_target_ratio
            unless tpcd_coverage_ratio >= tpcd_coverage_required_ratio
          )
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: coverage{{ with $labels.band }} at {{ . }} GHz{{ end }} is under the target, at {{ $value | humanizePercentage }}'
          runbook: docs/operations.md#tpcdcoveragebelowtarget

      - alert: TpcdCriticalZoneUncovered
        expr: tpcd_zone_uncovered_points{critical="true"} > tpcd_zone_unreachable_points
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: critical zone {{ $labels.zone }} has {{ $value }} uncovered points'
          runbook: docs/operations.md#tpcdcriticalzoneuncovered

      - alert: TpcdTargetUnreachable
        expr: |
          tpcd_band_coverage_required_ratio < tpcd_band_coverage_target_ratio
          or ignoring (band) tpcd_coverage_required_ratio < tpcd_coverage_target_ratio
          or tpcd_zone_unreachable_points{critical="true"} > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: even full power misses {{ with $labels.zone }}a part of critical zone {{ . }}{{ else }}the coverage target{{ with $labels.band }} at {{ . }} GHz{{ end }}{{ end }}'
          runbook: docs/operations.md#tpcdtargetunreachable

      - alert: TpcdCriticalZoneThin
        expr: tpcd_zone_thin_points{critical="true"} > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: critical zone {{ $labels.zone }} has {{ $value }} points with less redundancy than required'
          runbook: docs/operations.md#tpcdcriticalzonethin

      - alert: TpcdCoverageUnknown
        expr: tpcd_coverage_target_ratio unless tpcd_coverage_ratio
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: coverage is unknown, since not every AP has been polled'
          runbook: docs/operations.md#tpcdcoverageunknown

      # An AP that answers now and then would start the five minutes anew each time.
      - alert: TpcdAPDown
        expr: |
          tpcd_ap_up == 0
          or (tpcd_ap_up and avg_over_time(tpcd_ap_up[15m]) < 0.5 and changes(tpcd_ap_up[15m]) > 2)
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: {{ $labels.ap }} cannot be polled'
          runbook: docs/operations.md#tpcdapdown

      # While a plan is held back or being written, APs differ from it by design. An AP
      # that refuses changes is planned around, and may then be in sync with a worse plan.
      - alert: TpcdAPOutOfSync
        expr: |
          (tpcd_ap_in_sync == 0 unless ignoring (ap, reason) (tpcd_plan_waiting == 1 or tpcd_change_in_progress == 1))
          or tpcd_ap_refusing == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: {{ $labels.ap }} does not have the setting that tpcd wants'
          runbook: docs/operations.md#tpcdapoutofsync

      - alert: TpcdContested
        expr: tpcd_contested == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: something else keeps changing the APs'
          runbook: docs/operations.md#tpcdcontested

      - alert: TpcdAPUnmanaged
        expr: tpcd_aps{state="unmanaged"} > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: the configuration has no device for {{ $value }} of the APs'
          runbook: docs/operations.md#tpcdapunmanaged

      - alert: TpcdLayoutRejected
        expr: tpcd_layout_last_reload_successful == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: the layout file cannot be used'
          runbook: docs/operations.md#tpcdlayoutrejected

      - alert: TpcdConfigRejected
        expr: tpcd_config_last_reload_successful == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: the configuration cannot be used, and a restart would fail'
          runbook: docs/operations.md#tpcdconfigrejected

      # "for" keeps counting when a newer plan replaces the one that waits. A window
      # opens every week, so eight days mean that it was missed.
      - alert: TpcdPlanWaiting
        expr: |
          tpcd_plan_waiting{reason!~"observe|window"} == 1
          or (
            tpcd_plan_waiting{reason="window"} == 1
            and ignoring (reason) time() - tpcd_plan_waiting_since_timestamp_seconds > 8 * 86400 - 3600
          )
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: a plan has been waiting too long ({{ $labels.reason }})'
          runbook: docs/operations.md#tpcdplanwaiting

      - alert: TpcdStorageFailing
        expr: tpcd_storage_failing == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: changes cannot be recorded, so none is made'
          runbook: docs/operations.md#tpcdstoragefailing

      - alert: TpcdDiskFull
        expr: tpcd_storage_on_reserve == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: the disk is full, and tpcd is using the space that it reserved'
          runbook: docs/operations.md#tpcddiskfull

      - alert: TpcdSearchFailing
        expr: tpcd_optimization_failing == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: '{{ or $labels.site "tpcd" }}: the last search gave no plan'
          runbook: docs/operations.md#tpcdsearchfailing
