global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: estes
    # By DNS, which finds every replica of a scaled service.
    dns_sd_configs:
      - type: A
        port: 4200
        names:
          [
            gateway,
            bureau,
            members,
            deposits,
            loans,
            router,
            cards,
            clearing,
            ach,
            ledger,
            scheduling,
            compliance,
          ]
    relabel_configs:
      - { source_labels: [__meta_dns_name], target_label: process }
