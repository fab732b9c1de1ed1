# promtool test rules alerts_test.yml
#
# A check without exp_alerts expects none.
rule_files: [alerts.yml]

tests:
  - name: a daemon stops answering, and a restart is no alarm
    interval: 1m
    input_series:
      - {series: 'up{job="tpcd",site="a"}', values: 1 0x9}
      - {series: 'up{job="tpcd",site="b"}', values: 1 0 1x8}
      - {series: 'up{job="node"}', values: 0x10}
    alert_rule_test:
      - {alertname: TpcdDown, eval_time: 2m}
      - alertname: TpcdDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, job: tpcd, site: a}
            exp_annotations:
              summary: 'a: the daemon is down, so no AP will cover for one that fails'
              runbook: docs/operations.md#tpcddown

  - name: the job has no target
    interval: 1m
    input_series:
      - {series: 'up{job="node"}', values: 1x10}
    alert_rule_test:
      - alertname: TpcdDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, job: tpcd}
            exp_annotations:
              summary: 'tpcd: the daemon is down, so no AP will cover for one that fails'
              runbook: docs/operations.md#tpcddown

  - name: site a loses coverage, b is at its target, and c has all that it can reach
    interval: 1m
    input_series:
      - {series: 'tpcd_coverage_ratio{site="a"}', values: 1 0.875x20}
      - {series: 'tpcd_coverage_target_ratio{site="a"}', values: 1x20}
      - {series: 'tpcd_coverage_required_ratio{site="a"}', values: 1x20}
      - {series: 'tpcd_coverage_ratio{site="b"}', values: 0.95x20}
      - {series: 'tpcd_coverage_target_ratio{site="b"}', values: 0.95x20}
      - {series: 'tpcd_coverage_required_ratio{site="b"}', values: 0.95x20}
      - {series: 'tpcd_coverage_ratio{site="c"}', values: 0.99x20}
      - {series: 'tpcd_coverage_target_ratio{site="c"}', values: 1x20}
      - {series: 'tpcd_coverage_required_ratio{site="c"}', values: 0.99x20}
    alert_rule_test:
      - {alertname: TpcdCoverageBelowTarget, eval_time: 5m}
      - alertname: TpcdCoverageBelowTarget
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, site: a}
            exp_annotations:
              summary: 'a: coverage is under the target, at 87.5%'
              runbook: docs/operations.md#tpcdcoveragebelowtarget
      - alertname: TpcdTargetUnreachable
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, site: c}
            exp_annotations:
              summary: 'c: even full power misses the coverage target'
              runbook: docs/operations.md#tpcdtargetunreachable
      - {alertname: TpcdCoverageUnknown, eval_time: 20m}

  - name: one band of site a hides what the other lacks, and at site b it does not
    interval: 1m
    input_series:
      - {series: 'tpcd_coverage_ratio{site="a"}', values: 0.9375x20}
      - {series: 'tpcd_coverage_target_ratio{site="a"}', values: 0.9x20}
      - {series: 'tpcd_coverage_required_ratio{site="a"}', values: 0.9x20}
      - {series: 'tpcd_band_coverage_ratio{site="a",band="5"}', values: 0.875x20}
      - {series: 'tpcd_band_coverage_required_ratio{site="a",band="5"}', values: 0.9x20}
      - {series: 'tpcd_coverage_target_ratio{site="b"}', values: 1x20}
      - {series: 'tpcd_coverage_required_ratio{site="b"}', values: 0.99x20}
      - {series: 'tpcd_band_coverage_target_ratio{site="b",band="2.4"}', values: 1x20}
      - {series: 'tpcd_band_coverage_required_ratio{site="b",band="2.4"}', values: 0.98x20}
    alert_rule_test:
      - alertname: TpcdCoverageBelowTarget
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, site: a, band: '5'}
            exp_annotations:
              summary: 'a: coverage at 5 GHz is under the target, at 87.5%'
              runbook: docs/operations.md#tpcdcoveragebelowtarget
      - alertname: TpcdTargetUnreachable
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, site: b, band: '2.4'}
            exp_annotations:
              summary: 'b: even full power misses the coverage target at 2.4 GHz'
              runbook: docs/operations.md#tpcdtargetunreachable

  - name: a critical zone with a standing hole gets a new one
    interval: 1m
    input_series:
      - {series: 'tpcd_zone_uncovered_points{site="a",zone="route",critical="true"}', values: 2x4 9x15}
      - {series: 'tpcd_zone_unreachable_points{site="a",zone="route",critical="true"}', values: 2x20}
      - {series: 'tpcd_zone_uncovered_points{site="a",zone="store",critical="false"}', values: 50x20}
      - {series: 'tpcd_zone_unreachable_points{site="a",zone="store",critical="false"}', values: 1x20}
    alert_rule_test:
      - {alertname: TpcdCriticalZoneUncovered, eval_time: 5m}
      - alertname: TpcdCriticalZoneUncovered
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, site: a, zone: route, critical: "true"}
            exp_annotations:
              summary: 'a: critical zone route has 9 uncovered points'
              runbook: docs/operations.md#tpcdcriticalzoneuncovered
      - alertname: TpcdTargetUnreachable
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, site: a, zone: route, critical: "true"}
            exp_annotations:
              summary: 'a: even full power misses a part of critical zone route'
              runbook: docs/operations.md#tpcdtargetunreachable

  - name: unknown coverage is not low coverage
    interval: 1m
    input_series:
      - {series: 'tpcd_coverage_target_ratio{site="a"}', values: 1x20}
    alert_rule_test:
      - {alertname: TpcdCoverageBelowTarget, eval_time: 20m}
      - {alertname: TpcdCoverageUnknown, eval_time: 14m}
      - alertname: TpcdCoverageUnknown
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, site: a}
            exp_annotations:
              summary: 'a: coverage is unknown, since not every AP has been polled'
              runbook: docs/operations.md#tpcdcoverageunknown

  - name: one AP fails and another reboots
    interval: 1m
    input_series:
      - {series: 'tpcd_ap_up{site="a",ap="ap-1"}', values: 1 0x9}
      - {series: 'tpcd_ap_up{site="a",ap="ap-2"}', values: 1 0 0 1x7}
    alert_rule_test:
      - {alertname: TpcdAPDown, eval_time: 5m}
      - alertname: TpcdAPDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, site: a, ap: ap-1}
            exp_annotations:
              summary: 'a: ap-1 cannot be polled'
              runbook: docs/operations.md#tpcdapdown

  - name: site a is out of sync, b only observes, an AP of c refuses changes, and d is in the middle of one
    interval: 1m
    input_series:
      - {series: 'tpcd_ap_in_sync{site="a",ap="ap-1"}', values: 0x20}
      - {series: 'tpcd_ap_in_sync{site="a",ap="ap-2"}', values: 1x20}
      - {series: 'tpcd_plan_waiting{site="a",reason="observe"}', values: 0x20}
      - {series: 'tpcd_ap_in_sync{site="b",ap="ap-1"}', values: 0x20}
      - {series: 'tpcd_plan_waiting{site="b",reason="observe"}', values: 1x20}
      - {series: 'tpcd_change_in_progress{site="a"}', values: 0x20}
      - {series: 'tpcd_ap_in_sync{site="d",ap="ap-1"}', values: 0x20}
      - {series: 'tpcd_change_in_progress{site="d"}', values: 1x20}
      - {series: 'tpcd_ap_in_sync{site="c",ap="ap-1"}', values: 1x20}
      - {series: 'tpcd_ap_refusing{site="c",ap="ap-1"}', values: 1x20}
    alert_rule_test:
      - {alertname: TpcdAPOutOfSync, eval_time: 14m}
      - alertname: TpcdAPOutOfSync
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, site: a, ap: ap-1}
            exp_annotations:
              summary: 'a: ap-1 does not have the setting that tpcd wants'
              runbook: docs/operations.md#tpcdapoutofsync
          - exp_labels: {severity: warning, site: c, ap: ap-1}
            exp_annotations:
              summary: 'c: ap-1 does not have the setting that tpcd wants'
              runbook: docs/operations.md#tpcdapoutofsync

  - name: two APs have no device
    interval: 1m
    input_series:
      - {series: 'tpcd_aps{site="a",state="unmanaged"}', values: 2x60}
      - {series: 'tpcd_aps{site="a",state="ok"}', values: 9x60}
      - {series: 'tpcd_aps{site="b",state="unmanaged"}', values: 0x60}
    alert_rule_test:
      - {alertname: TpcdAPUnmanaged, eval_time: 59m}
      - alertname: TpcdAPUnmanaged
        eval_time: 1h
        exp_alerts:
          - exp_labels: {severity: warning, site: a, state: unmanaged}
            exp_annotations:
              summary: 'a: the configuration has no device for 2 of the APs'
              runbook: docs/operations.md#tpcdapunmanaged

  - name: a layout is rejected, and fixed
    interval: 1m
    input_series:
      - {series: 'tpcd_layout_last_reload_successful{site="a"}', values: 1 0x6 1}
    alert_rule_test:
      - {alertname: TpcdLayoutRejected, eval_time: 5m}
      - alertname: TpcdLayoutRejected
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, site: a}
            exp_annotations:
              summary: 'a: the layout file cannot be used'
              runbook: docs/operations.md#tpcdlayoutrejected
      - {alertname: TpcdLayoutRejected, eval_time: 8m}

  - name: a configuration is rejected
    interval: 1m
    input_series:
      - {series: 'tpcd_config_last_reload_successful{site="a"}', values: 1 0x6}
    alert_rule_test:
      - {alertname: TpcdConfigRejected, eval_time: 5m}
      - alertname: TpcdConfigRejected
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, site: a}
            exp_annotations:
              summary: 'a: the configuration cannot be used, and a restart would fail'
              runbook: docs/operations.md#tpcdconfigrejected

  - name: plans wait for approval, for ever in observe mode, and for a window
    interval: 1m
    input_series:
      - {series: 'tpcd_plan_waiting{site="a",reason="approval"}', values: 1x70}
      - {series: 'tpcd_plan_waiting{site="a",reason="paused"}', values: 0x70}
      - {series: 'tpcd_plan_waiting{site="b",reason="observe"}', values: 1x70}
      - {series: 'tpcd_plan_waiting{site="c",reason="window"}', values: 1x70}
      - {series: 'tpcd_plan_waiting_since_timestamp_seconds{site="c"}', values: -604800x70}
      - {series: 'tpcd_plan_waiting{site="d",reason="window"}', values: 1x70}
      - {series: 'tpcd_plan_waiting_since_timestamp_seconds{site="d"}', values: -691200x70}
    alert_rule_test:
      - {alertname: TpcdPlanWaiting, eval_time: 59m}
      - alertname: TpcdPlanWaiting
        eval_time: 1h
        exp_alerts:
          - exp_labels: {severity: warning, site: a, reason: approval}
            exp_annotations:
              summary: 'a: a plan has been waiting too long (approval)'
              runbook: docs/operations.md#tpcdplanwaiting
          - exp_labels: {severity: warning, site: d, reason: window}
            exp_annotations:
              summary: 'd: a plan has been waiting too long (window)'
              runbook: docs/operations.md#tpcdplanwaiting

  - name: the disk fills
    interval: 1m
    input_series:
      - {series: 'tpcd_storage_failing{site="a"}', values: 0 1x5}
    alert_rule_test:
      - {alertname: TpcdStorageFailing, eval_time: 2m}
      - alertname: TpcdStorageFailing
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, site: a}
            exp_annotations:
              summary: 'a: changes cannot be recorded, so none is made'
              runbook: docs/operations.md#tpcdstoragefailing

  - name: a search fails
    interval: 1m
    input_series:
      - {series: 'tpcd_optimization_failing{site="a"}', values: 0 1x6}
    alert_rule_test:
      - {alertname: TpcdSearchFailing, eval_time: 5m}
      - alertname: TpcdSearchFailing
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, site: a}
            exp_annotations:
              summary: 'a: the last search gave no plan'
              runbook: docs/operations.md#tpcdsearchfailing

  - name: one AP fails four polls in five, and another one in five
    interval: 1m
    input_series:
      - {series: 'tpcd_ap_up{site="a",ap="ap-1"}', values: 1x15 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1}
      - {series: 'tpcd_ap_up{site="a",ap="ap-2"}', values: 1 1 1 1 0 1 1 1 1 0 1 1 1 1 0 1 1 1 1 0 1 1 1 1 0 1 1 1 1 0 1 1 1 1 0 1 1 1 1 0 1 1 1 1 0 1 1 1 1 0}
    alert_rule_test:
      - {alertname: TpcdAPDown, eval_time: 20m}
      - alertname: TpcdAPDown
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: warning, site: a, ap: ap-1}
            exp_annotations:
              summary: 'a: ap-1 cannot be polled'
              runbook: docs/operations.md#tpcdapdown

  - name: a critical zone and another are thin
    interval: 1m
    input_series:
      - {series: 'tpcd_zone_thin_points{site="a",zone="route",critical="true"}', values: 12x20}
      - {series: 'tpcd_zone_thin_points{site="a",zone="yard",critical="false"}', values: 5x20}
    alert_rule_test:
      - {alertname: TpcdCriticalZoneThin, eval_time: 14m}
      - alertname: TpcdCriticalZoneThin
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, site: a, zone: route, critical: "true"}
            exp_annotations:
              summary: 'a: critical zone route has 12 points with less redundancy than required'
              runbook: docs/operations.md#tpcdcriticalzonethin

  - name: a second daemon fights
    interval: 1m
    input_series:
      - {series: 'tpcd_contested{site="a"}', values: 0 0 1x5}
    alert_rule_test:
      - {alertname: TpcdContested, eval_time: 1m}
      - alertname: TpcdContested
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, site: a}
            exp_annotations:
              summary: 'a: something else keeps changing the APs'
              runbook: docs/operations.md#tpcdcontested

  - name: the disk is full
    interval: 1m
    input_series:
      - {series: 'tpcd_storage_on_reserve{site="a"}', values: 1x9}
    alert_rule_test:
      - {alertname: TpcdDiskFull, eval_time: 4m}
      - alertname: TpcdDiskFull
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, site: a}
            exp_annotations:
              summary: 'a: the disk is full, and tpcd is using the space that it reserved'
              runbook: docs/operations.md#tpcddiskfull
