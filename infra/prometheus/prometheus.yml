global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [alerts.yml]

# Docker's DNS gives one address for each replica.
scrape_configs:
  - job_name: accountability
    dns_sd_configs: [{names: [accountability], type: A, port: 8000, refresh_interval: 10s}]
  - job_name: dispatch
    dns_sd_configs: [{names: [dispatch], type: A, port: 8000, refresh_interval: 10s}]
  - job_name: notifier
    dns_sd_configs: [{names: [notifier], type: A, port: 8000, refresh_interval: 10s}]
