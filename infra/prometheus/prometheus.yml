global:
  # A fault takes up to 7 s to show in a metric, and its alert must fire within 15 s.
  scrape_interval: 2s
  evaluation_interval: 2s

rule_files: [alerts.yml]

# Docker's DNS gives one address for each replica.
scrape_configs:
  - job_name: accountability
    dns_sd_configs: [{names: [accountability], type: A, port: 8000, refresh_interval: 10s}]
  - job_name: dispatch
    dns_sd_configs: [{names: [dispatch], type: A, port: 8000, refresh_interval: 10s}]
  - job_name: notifier
    dns_sd_configs: [{names: [notifier], type: A, port: 8000, refresh_interval: 10s}]
