# For `promtool test rules`. Each case lists every alert that is firing at a moment, and has series
# that come close but must not fire. Samples are a minute apart.
rule_files: [../../charts/estes/files/alerts.yml]

tests:
  - name: card failures count, while declines, echoes and a trickle do not
    interval: 1m
    input_series:
      - &scraped { series: 'up{job="estes", process="cards"}', values: 1x420 }
      - series: estes_iso_message_seconds_count{mti="0200", response_code="51"}
        values: 0+1000x30
      - series: estes_iso_message_seconds_count{mti="0800", response_code="00"}
        values: 0+9000x30
      - series: estes_iso_message_seconds_count{mti="0200", response_code="91"}
        values: 0+5x10 60+10x19
      - series: estes_iso_message_seconds_count{mti="0420", response_code="none"}
        values: 0x10 10+10x19
    promql_expr_test:
      - expr: &firing count without (alertstate, severity) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples: []
      - expr: *firing
        eval_time: 20m
        exp_samples:
          - labels: '{alertname="EstesCardsFailing"}'
            value: 1

  - name: slow card messages rise from one in a thousand to one in ten
    interval: 1m
    input_series:
      - *scraped
      - series: estes_iso_message_seconds_bucket{mti="0200", le="0.5"}
        values: 0+999x20 20880+900x19
      - series: estes_iso_message_seconds_bucket{mti="0200", le="1"}
        values: 0+1000x40
      - series: estes_iso_message_seconds_bucket{mti="0200", le="+Inf"}
        values: 0+1000x40
    promql_expr_test:
      - { expr: *firing, eval_time: 20m, exp_samples: [] }
      - expr: *firing
        eval_time: 35m
        exp_samples:
          - labels: '{alertname="EstesCardsSlow"}'
            value: 1

  - name: one approval in stand-in is enough, and is forgotten afterwards
    interval: 1m
    input_series:
      - *scraped
      - series: estes_stand_in_total{outcome="approved"}
        values: 0x10 1x20
      - series: estes_stand_in_total{outcome="refused"}
        values: 0x30
    promql_expr_test:
      - { expr: *firing, eval_time: 10m, exp_samples: [] }
      - expr: *firing
        eval_time: 12m
        exp_samples:
          - labels: '{alertname="EstesStandingIn", outcome="approved"}'
            value: 1
      - { expr: *firing, eval_time: 20m, exp_samples: [] }

  - name: a parked event is one alert, however many replicas report it
    interval: 1m
    input_series:
      - *scraped
      - series: estes_parked_events{service="ledger", credit_union="aspen", instance="a"}
        values: 0x5 1x5 0x5
      - series: estes_parked_events{service="ledger", credit_union="aspen", instance="b"}
        values: 0x5 1x5 0x5
    promql_expr_test:
      - { expr: *firing, eval_time: 5m, exp_samples: [] }
      - expr: *firing
        eval_time: 8m
        exp_samples:
          - labels: '{alertname="EstesEventParked", service="ledger", credit_union="aspen"}'
            value: 1
      - { expr: *firing, eval_time: 13m, exp_samples: [] }

  - name: a consumer stays behind, while another takes a burst
    interval: 1m
    input_series:
      - *scraped
      - series: estes_consumer_lag{service="ledger", consumer="journal"}
        values: 5000x15
      - series: estes_consumer_lag{service="cards", consumer="routes"}
        values: 90000x8 0x6
    promql_expr_test:
      - { expr: *firing, eval_time: 9m, exp_samples: [] }
      - expr: *firing
        eval_time: 12m
        exp_samples:
          - labels: '{alertname="EstesConsumerBehind", service="ledger", consumer="journal"}'
            value: 1

  - name: one close stalls, while another is long but moving
    interval: 1m
    input_series:
      - *scraped
      - series: estes_close_running_seconds{credit_union="aspen"}
        values: 0+60x60
      - series: estes_close_steps_done{credit_union="aspen"}
        values: 0 1 2x58
      - series: estes_close_running_seconds{credit_union="birch"}
        values: 0+60x60
      - series: estes_close_steps_done{credit_union="birch"}
        values: 0x19 1x19 2x20
    promql_expr_test:
      - { expr: *firing, eval_time: 31m, exp_samples: [] }
      - expr: *firing
        eval_time: 45m
        exp_samples:
          - labels: '{alertname="EstesCloseStalled", credit_union="aspen"}'
            value: 1

  - name: a journal is expected after hours, but not for six hours
    interval: 1m
    input_series:
      - *scraped
      - series: estes_posting_mode{credit_union="aspen", mode="after_hours"}
        values: 1x420
      - series: estes_journal_depth{credit_union="aspen"}
        values: 0+10x420
      - series: estes_posting_mode{credit_union="birch", mode="after_hours"}
        values: 0x420
      - series: estes_journal_depth{credit_union="birch"}
        values: 0x420
    promql_expr_test:
      - { expr: *firing, eval_time: 5h, exp_samples: [] }
      - expr: *firing
        eval_time: 7h
        exp_samples:
          - labels: '{alertname="EstesLeftAfterHours", credit_union="aspen"}'
            value: 1

  - name: replay does not finish
    interval: 1m
    input_series:
      - *scraped
      - series: estes_posting_mode{credit_union="aspen", mode="after_hours"}
        values: 1x20 0x30
      - series: estes_journal_depth{credit_union="aspen"}
        values: 40x50
    promql_expr_test:
      - { expr: *firing, eval_time: 30m, exp_samples: [] }
      - expr: *firing
        eval_time: 40m
        exp_samples:
          - labels: '{alertname="EstesJournalNotDraining", credit_union="aspen"}'
            value: 1

  - name: a service loses one replica, then its last one disappears
    interval: 1m
    input_series:
      - *scraped
      - series: up{job="estes", process="ledger", instance="a"}
        values: 1x2 0x30
      - series: up{job="estes", process="ledger", instance="b"}
        values: 1x10 stale
    promql_expr_test:
      - { expr: *firing, eval_time: 10m, exp_samples: [] }
      - expr: *firing
        eval_time: 14m
        exp_samples:
          - labels: '{alertname="EstesServiceDown", process="ledger"}'
            value: 1

  - name: nothing is scraped
    interval: 1m
    input_series:
      - series: up{job="other"}
        values: 1x10
    promql_expr_test:
      - { expr: *firing, eval_time: 4m, exp_samples: [] }
      - expr: *firing
        eval_time: 6m
        exp_samples:
          - labels: '{alertname="EstesNotScraped", job="estes"}'
            value: 1

  - name: PostgreSQL is urgent, and Kafka can wait a little
    interval: 1m
    input_series:
      - *scraped
      - series: estes_dependency_up{dependency="postgres", server="main"}
        values: 1x10
      - series: estes_dependency_up{dependency="postgres", server="west"}
        values: 0x3 1x6
      - series: estes_dependency_up{dependency="kafka", instance="a"}
        values: 1x10
      - series: estes_dependency_up{dependency="kafka", instance="b"}
        values: 0x10
    promql_expr_test:
      - expr: *firing
        eval_time: 2m
        exp_samples:
          - labels: '{alertname="EstesPostgresDown", server="west"}'
            value: 1
      - expr: *firing
        eval_time: 6m
        exp_samples:
          - labels: '{alertname="EstesDependencyDown", dependency="kafka"}'
            value: 1

  - name: the API fails, while refusals and failed probes do not count
    interval: 1m
    input_series:
      - *scraped
      - series: estes_http_request_seconds_count{route="/v1/credit-unions", status="422"}
        values: 0+100x30
      - series: estes_http_request_seconds_count{route="/readyz", status="503"}
        values: 0+100x30
      - series: estes_http_request_seconds_count{route="/v1/credit-unions", status="503"}
        values: 0x10 10+10x19
    promql_expr_test:
      - { expr: *firing, eval_time: 10m, exp_samples: [] }
      - expr: *firing
        eval_time: 25m
        exp_samples:
          - labels: '{alertname="EstesApiFailing"}'
            value: 1
