# Compose mounts this file and the chart embeds it. Targets must have job="estes", and a `process`
# label that names the service. Every replica of a gauge's owner reports it, hence `max by`.
groups:
  - name: estes-cards
    rules:
      - alert: EstesCardsFailing
        expr: |
          sum by (namespace) (rate(estes_iso_message_seconds_count{mti!~"08..", response_code=~"91|96|none"}[5m]))
            / sum by (namespace) (rate(estes_iso_message_seconds_count{mti!~"08.."}[5m]))
            > 0.01
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: '{{ $value | humanizePercentage }} of card messages get 91, 96 or no answer'
          description: Check deposits and PostgreSQL, and that the processor has signed on.

      - alert: EstesCardsSlow
        expr: |
          histogram_quantile(0.99,
            sum by (namespace, le) (rate(estes_iso_message_seconds_bucket{mti!~"08.."}[5m]))
          ) > 0.5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: One card message in a hundred takes over half a second
          description: At 1.5 seconds they get 91. Check PostgreSQL's commit time and the CPU of deposits.

      - alert: EstesStandingIn
        expr: sum by (namespace, outcome) (increase(estes_stand_in_total{outcome!="queued"}[5m])) > 0
        labels: { severity: critical }
        annotations:
          summary: Card debits are being {{ $labels.outcome }} in stand-in
          description: The gate cannot be reached. Restore deposits and PostgreSQL, then look for overdrafts.

  - name: estes-books
    rules:
      - alert: EstesEventParked
        expr: max by (namespace, service, credit_union) (estes_parked_events) > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.service }} could not apply an event of {{ $labels.credit_union }}'
          description: The proof fails while it is parked. Read its error, mend the cause and retry it.

      - alert: EstesConsumerBehind
        expr: max by (namespace, service, consumer, source) (estes_consumer_lag) > 1000
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.service }} is {{ $value }} events behind {{ $labels.source }}'
          description: Nothing is lost, but the proof and the close wait for it. Read that service's log.

      - alert: EstesCloseStalled
        expr: |
          max by (namespace, credit_union) (estes_close_running_seconds) > 1800
            and max by (namespace, credit_union) (estes_close_steps_done)
              == max by (namespace, credit_union) (estes_close_steps_done offset 30m)
        labels: { severity: critical }
        annotations:
          summary: The close of {{ $labels.credit_union }} has finished no step in 30 minutes
          description: Cards still work, but the business date stands still. Read the log of scheduling.

      - alert: EstesLeftAfterHours
        expr: max by (namespace, credit_union) (estes_posting_mode{mode="after_hours"}) == 1
        for: 6h
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.credit_union }} has been after hours for six hours'
          description: Postings are decided but not booked. Finish the close, or set the mode to online.

      - alert: EstesJournalNotDraining
        expr: |
          max by (namespace, credit_union) (estes_journal_depth) > 0
            unless max by (namespace, credit_union) (estes_posting_mode{mode="after_hours"}) == 1
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.credit_union }} has {{ $value }} after-hours lines still to book'
          description: Replay has run for 15 minutes. Read the logs of router and deposits.

  - name: estes-platform
    rules:
      - alert: EstesNotScraped
        expr: absent(up{job="estes"})
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Prometheus finds no Estes process
          description: No other alert can fire. Check that Estes runs, and the scrape configuration.

      # A stopped container or a deleted pod is no longer a target, so `up == 0` would miss it.
      - alert: EstesServiceDown
        expr: |
          group by (namespace, process) (last_over_time(up{job="estes"}[1d]))
            unless group by (namespace, process) (up{job="estes"} == 1)
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: No replica of {{ $labels.process }} answers
          description: Its commands are refused and its events wait. Read why it last exited.

      - alert: EstesPostgresDown
        expr: min by (namespace, server) (estes_dependency_up{dependency="postgres"}) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: PostgreSQL {{ $labels.server }} cannot be reached
          description: Nothing posts for its credit unions, and their cards get stand-in or 91.

      - alert: EstesDependencyDown
        expr: min by (namespace, dependency) (estes_dependency_up{dependency!="postgres"}) == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.dependency }} cannot be reached'
          description: Posting goes on and nothing is lost, but stand-in is not possible.

      - alert: EstesApiFailing
        expr: |
          sum by (namespace) (rate(estes_http_request_seconds_count{route=~"/v1/.*", status=~"5.."}[5m]))
            / sum by (namespace) (rate(estes_http_request_seconds_count{route=~"/v1/.*"}[5m]))
            > 0.02
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: '{{ $value | humanizePercentage }} of API requests fail'
          description: The route label of estes_http_request_seconds shows which service is at fault.
